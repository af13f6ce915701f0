// The REST API: section 2.2.2, and the reference's paths for gathering and health.
import { formatAddress } from '@wayleave/core';
import { punchable, SEEN_HEADER } from '@wayleave/core/internal/jet-session';
import { formatCandidateUrl, JET_VERSION, JetRefusal, parseJetId } from '@wayleave/core/jet';
import type { Arrival } from './arrival.ts';
import { gatheredCandidates, type Associations } from './associations.ts';
import type { Guard } from './guard.ts';
import type { RelayUrls } from './relay-urls.ts';
import type { Rendezvous } from './rendezvous.ts';
import type { Store } from './store/store.ts';
import type { Grant } from './tokens.ts';

export interface RestSettings {
  associations: Associations;
  rendezvous: Rendezvous;
  guard: Guard;
  urls: RelayUrls;
  store: Store;
  instance: string | undefined;
}

interface Call extends RestSettings {
  arrival: Arrival;
  id: string;
  grant: Grant;
}

type Operation = (call: Call) => Promise<string | object>;

const ASSOCIATION = /^\/jet\/association\/([^/]+)\/?$/;

const ROUTES: readonly [method: string, path: RegExp, operation: Operation][] = [
  ['POST', ASSOCIATION, create],
  ['GET', ASSOCIATION, describe],
  ['DELETE', ASSOCIATION, remove],
  ['POST', /^\/jet\/gather\/([^/]+)\/?$/, gather],
  ['POST', /^\/jet\/association\/([^/]+)\/candidates\/?$/, gather],
];

const PREFLIGHT_FIELDS = {
  'Access-Control-Allow-Methods': 'GET, POST, DELETE',
  'Access-Control-Allow-Headers': 'Authorization, Gateway-Authorization, Content-Type',
};

export async function serveRest(arrival: Arrival, method: string, path: string, settings: RestSettings): Promise<void> {
  if (/^(\/jet)?\/health\/?$/.test(path)) return arrival.respond(health(arrival, settings), undefined, seen(arrival));
  const routes = ROUTES.filter(([, pattern]) => pattern.test(path));
  if (routes.length === 0) throw new JetRefusal('JET_UNKNOWN_PATH');
  if (method === 'OPTIONS') return arrival.respond('', undefined, PREFLIGHT_FIELDS);
  const [, pattern, operation] = routes.find(([each]) => each === method) ?? [];
  if (!pattern || !operation) throw new JetRefusal('JET_BAD_METHOD');
  const id = parseJetId(pattern.exec(path)?.[1] ?? '');
  if (id === undefined) throw new JetRefusal('JET_BAD_REQUEST', 'the association id is not a UUID');
  const grant = await settings.guard.authorize(arrival, { association: id });
  return arrival.respond(await operation({ ...settings, arrival, id, grant }));
}

/** A relay that has lost its store fails the check, so that a load balancer prefers the others. */
function health(arrival: Arrival, { store, instance }: RestSettings): string | object {
  if (!store.available) throw new JetRefusal('JET_STORE_UNAVAILABLE');
  if (!arrival.request.http?.headers.get('accept')?.includes('application/json')) return 'The JET relay is healthy.\n';
  return { status: 'ok', hostname: instance ?? arrival.host(0)?.host };
}

/** For punching. An HTTP front hides the peer's port, and its own address is not ours to tell. */
function seen({ request, session }: Arrival): Record<string, string | undefined> {
  const hasFront = ['x-forwarded-for', 'x-real-ip', 'forwarded', 'via'].some((name) => request.http?.headers.has(name));
  const address = hasFront ? undefined : punchable(session.connection.origin.remote);
  return { [SEEN_HEADER]: address && formatAddress(address) };
}

async function create({ arrival, associations, id, grant }: Call): Promise<string> {
  await associations.create(id, grant.sessionLimitMs, arrival.client);
  return '';
}

async function describe({ associations, id }: Call): Promise<object> {
  const { createdAt, candidates } = await associations.read(id);
  return {
    id,
    version: JET_VERSION,
    creation_timestamp: Math.floor(createdAt / 1000),
    // An id that a peer chose for itself is that peer's secret.
    candidates: candidates.map((each) => ({ id: each.url && each.id, url: each.url, state: each.state })),
  };
}

async function remove({ associations, rendezvous, id }: Call): Promise<string> {
  const { candidates } = await associations.read(id);
  await associations.delete(id);
  for (const candidate of candidates) rendezvous.dismiss(id, candidate.id);
  return '';
}

async function gather({ associations, urls, arrival, id }: Call): Promise<object> {
  return {
    id,
    candidates: gatheredCandidates(await associations.gather(id, urls.for(arrival).map(formatCandidateUrl))),
  };
}
