// `/jet/signal/NAME`: one client's offer, answer and complete (section 2.2.3), carried to and from a named service.
import { formatAddress, WayleaveError, type Address, type Clock } from '@wayleave/core';
import { decodeComplete, decodeOffer, formatCandidateUrl, JetRefusal, transportsOf } from '@wayleave/core/jet';
import type { Answer, Candidate, Complete, Offer, RelayMessage } from '@wayleave/core/jet';
import type { Connection } from '@wayleave/net';
import { clientOf } from '@wayleave/net/internal';
import { nextMessage } from '@wayleave/net/websocket';
import type { Arrival } from './arrival.ts';
import { gatheredCandidates, OFFER_TTL_MS, type Associations } from './associations.ts';
import type { Cluster } from './cluster.ts';
import type { ServiceLink } from './service-link.ts';
import { SIGNALLING, type LinkedService, type Services } from './services.ts';
import { ignoreRefusal, type Store } from './store/store.ts';

/** Under a client's own 30 s, so that it hears the reason. */
const ANSWER_TIMEOUT_MS = 20_000;

export interface SignallingSettings {
  associations: Associations;
  services: Services;
  cluster: Cluster | undefined;
  store: Store;
  clock: Clock;
}

/** Serves a client of the service if that is linked here, and otherwise passes the client to the relay where it is. */
export async function atService(
  arrival: Arrival,
  name: string,
  { store, cluster, services }: SignallingSettings,
  serve: (service: LinkedService) => Promise<void>,
): Promise<void> {
  const owner = await store.read('name', name);
  if (!owner) throw new JetRefusal('JET_UNKNOWN_NAME');
  const { relay } = owner;
  if (cluster?.shouldForward(arrival, relay)) return cluster.forward(arrival, relay, 'JET_SERVICE_OFFLINE');
  const service = services.get(name);
  if (!service) throw new JetRefusal('JET_SERVICE_OFFLINE');
  return serve(service);
}

export async function serveSignalling(
  arrival: Arrival,
  service: LinkedService,
  settings: SignallingSettings,
): Promise<void> {
  const client = arrival.admit(SIGNALLING);
  try {
    const offer = decodeOffer(await nextMessage(client));
    arrival.session.expectHandshake(OFFER_TTL_MS);
    await withOffer(client, offer, service, settings, async (answering) => {
      client.write(JSON.stringify(await answering));
      return decodeComplete(await nextMessage(client));
    });
    await arrival.close();
  } catch (error) {
    if (!(error instanceof WayleaveError) || !client.writable) throw error;
    arrival.session.report(error);
    const code = error instanceof JetRefusal ? error.code : 'JET_BAD_REQUEST';
    await arrival.close(Buffer.from(JSON.stringify({ error: code })));
  }
}

/** Makes the offer's association and asks the service, for as long as `choose` takes to select a candidate. */
export async function withOffer(
  client: Connection,
  offer: Offer,
  { link, service }: LinkedService,
  { associations, clock }: SignallingSettings,
  choose: (answering: Promise<Answer>, offered: readonly Candidate[]) => Promise<Complete>,
): Promise<void> {
  const { id } = offer;
  const wanted = transportsOf(offer);
  const urls = link.urls.filter(({ transport }) => wanted.includes(transport));
  const association = await associations.createForOffer(
    id,
    urls.map((url) => formatCandidateUrl({ ...url, type: 'relay' })),
    service,
    clientOf(client.origin),
  );
  try {
    const addresses = { remote: textOf(client.origin.remote), local: textOf(client.origin.local) };
    const message = { type: 'offer', offer, client: addresses, candidates: gatheredCandidates(association) } as const;
    const answering = askService(link, message, clientOf(client.origin), clock);
    link.conclude({ type: 'complete', id, complete: await choose(answering, message.candidates) });
  } finally {
    link.conclude({ type: 'cancel', id });
    associations.delete(id).catch(ignoreRefusal);
  }
}

function askService(
  service: ServiceLink,
  message: RelayMessage & { type: 'offer' },
  client: string,
  clock: Clock,
): Promise<Answer> {
  return new Promise((resolve, reject) => {
    service.offer(message, client, (outcome) => {
      deadline.cancel();
      if (outcome instanceof Error) reject(outcome);
      else resolve(outcome);
    });
    const deadline = clock.after(ANSWER_TIMEOUT_MS, () => reject(new JetRefusal('JET_SERVICE_SILENT')));
  });
}

function textOf(address: Address | undefined): string | undefined {
  return address && 'host' in address ? formatAddress(address) : undefined;
}
