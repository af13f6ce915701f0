import { createSecureContext } from 'node:tls';
import { isValidHost, UsageError } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { parseCandidateUrl, TRANSPORTS, type CandidateUrl } from '@wayleave/core/jet';
import { checkListenOptions, listen, requireLoopback, systemClock } from '@wayleave/net';
import type { BoundEndpoint, ListenOptions, Monitor, Server, ServerOptions, Session } from '@wayleave/net';
import { Arrival } from './arrival.ts';
import { Associations } from './associations.ts';
import type { Cluster, ClusterOptions } from './cluster.ts';
import { Guard, isUnguarded, loadCredentials, type Credentials } from './guard.ts';
import { RelayUrls } from './relay-urls.ts';
import { Rendezvous } from './rendezvous.ts';
import { route, type RelayParts } from './router.ts';
import { Services } from './services.ts';
import { MemoryStore } from './store/memory-store.ts';

export const DEFAULT_ASSOCIATION_TTL_MS = 300_000;
export const DEFAULT_MAX_ASSOCIATIONS = 100_000;

export interface JetRelayOptions extends ServerOptions, Credentials {
  /** Lets a relay without credentials listen where other machines can reach it. */
  allowAnonymous?: boolean | undefined;
  /** The candidates to hand out. By default there is one for each listener, on the host that the peer asked for. */
  publicUrls?: readonly string[] | undefined;
  /** For `Jet-Instance`: a host name that reaches this very relay. */
  instance?: string | undefined;
  /** How long an association lasts while no peer waits or talks on it. */
  associationTtlMs?: number | undefined;
  /** For a relay that keeps them in memory. It caps names and spent tokens too. */
  maxAssociations?: number | undefined;
  /** Between WebSocket pings. */
  keepAliveMs?: number | undefined;
  cluster?: ClusterOptions | undefined;
}

export interface JetRelay extends Server {
  /** A service whose credential is no longer among them loses its name and its relayed connections. */
  setCredentials(credentials: Credentials): void;
}

interface CheckedOptions {
  listenOptions: ListenOptions;
  publicUrls: CandidateUrl[];
  storeUrl: URL | undefined;
}

/** Throws whatever `createJetRelay` would about these options, and changes nothing. */
export function checkRelayOptions(options: JetRelayOptions): CheckedOptions {
  const isClosed = options.allowAnonymous || !isUnguarded(loadCredentials(options));
  const loopbackOnly = isClosed ? undefined : 'give --api-key or --token-key, or pass --allow-anonymous';
  const listenOptions = { ...options, schemes: TRANSPORTS, loopbackOnly };
  checkListenOptions(listenOptions);
  const { instance, associationTtlMs, publicUrls = [], cluster } = options;
  if (instance !== undefined && !isValidHost(instance))
    throw new UsageError('BAD_VALUE', 'the instance is not a host name');
  if (associationTtlMs === 0) throw new UsageError('BAD_VALUE', 'an association must last longer than 0 s');
  return {
    listenOptions,
    publicUrls: publicUrls.map(parsePublicUrl),
    storeUrl: cluster && checkStore(cluster),
  };
}

function checkStore({ store, cert, key }: ClusterOptions): URL {
  const url = parseStoreUrl(store);
  if (cert === undefined && key === undefined) return url;
  if (cert === undefined || key === undefined || url.protocol !== 'rediss:') {
    throw new UsageError('BAD_ARGUMENT', '--store-cert and --store-key go together, and with a rediss:// store');
  }
  try {
    createSecureContext({ cert, key });
  } catch (cause) {
    throw new UsageError('BAD_FILE', 'the certificate and key for the store do not load', {
      cause,
      hint: 'give a PEM certificate, and its own key without a passphrase',
    });
  }
  return url;
}

function parseStoreUrl(text: string): URL {
  const url = /^rediss?:\/\//.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^(\/\d*\/?)?$/.test(url.pathname)) return url;
  throw new UsageError('BAD_VALUE', 'the store is not a Redis URL', {
    hint: 'write redis://[:PASSWORD@]HOST:PORT[/NUMBER]',
  });
}

/** A JET relay: rendezvous on every listener, and REST and signalling on the ws and wss ones. */
export async function createJetRelay(options: JetRelayOptions): Promise<JetRelay & AsyncDisposable> {
  const { listenOptions, publicUrls, storeUrl } = checkRelayOptions(options);
  const { clock = systemClock, instance, associationTtlMs: ttlMs = DEFAULT_ASSOCIATION_TTL_MS } = options;
  const webSocketOptions = { clock, pingIntervalMs: options.keepAliveMs };

  async function serve(session: Session, endpoint: BoundEndpoint, forwarded = true): Promise<void> {
    const arrival = await Arrival.read({ session, endpoint, forwarded, webSocketOptions });
    if (!arrival) return;
    // The relay that passed a request on has already judged its front.
    if (arrival.request.http && !forwarded) session.takeForwardedFor(arrival.request.http.headers);
    return route(arrival, parts);
  }

  let cluster: Cluster | undefined;
  if (options.cluster && storeUrl) {
    cluster = await (await import('./cluster.ts')).Cluster.join(storeUrl, options.cluster, options, serve);
  }
  const store = cluster?.store ?? new MemoryStore(clock, options.maxAssociations ?? DEFAULT_MAX_ASSOCIATIONS);
  const self = cluster?.self;
  const guard = new Guard(loadCredentials(options), store, clock);
  const urls = new RelayUrls(publicUrls);
  const associations = new Associations({ store, clock, ttlMs, self });
  const rendezvous = new Rendezvous({ associations, guard, store, cluster, clock, instance });
  const services = new Services({ store, clock, self, guard, urls });
  const parts: RelayParts = { associations, rendezvous, services, guard, urls, cluster, store, clock, instance };
  if (options.monitor) publishFigures(options.monitor, parts);

  let server: Server | undefined;
  const close: Server['close'] = async (closeOptions) => {
    await Promise.all([server?.close(closeOptions), cluster?.stopListening(closeOptions)]);
    await store.close();
  };
  try {
    server = await listen(listenOptions, (_, session, endpoint) => serve(session, endpoint, false));
  } catch (error) {
    await close();
    throw error;
  }
  urls.endpoints = server.endpoints;
  return disposable<JetRelay>({
    endpoints: server.endpoints,
    close,
    setCredentials({ apiKeys, tokenKey, tokenAudiences = options.tokenAudiences }) {
      const { loopbackOnly } = checkRelayOptions({ ...options, apiKeys, tokenKey }).listenOptions;
      if (loopbackOnly) requireLoopback(urls.endpoints, loopbackOnly);
      guard.replaceCredentials(loadCredentials({ apiKeys, tokenKey, tokenAudiences }));
    },
  });
}

function publishFigures(monitor: Monitor, { rendezvous, services, store, cluster }: RelayParts): void {
  monitor.gauge('jet_waiting_peers', 'Accepted connections that wait for a client', () => rendezvous.waiting);
  monitor.gauge('jet_services', 'Named services linked to this relay', () => services.size);
  monitor.counter('jet_joined_total', 'Pairs of peers joined here', () => rendezvous.joined);
  if (store instanceof MemoryStore) {
    monitor.gauge('jet_associations', 'Associations in memory', () => store.count('association'));
  }
  if (!cluster) return;
  monitor.gauge('jet_store_up', '1 while the store takes writes', () => Number(store.available));
  monitor.counter('jet_forwarded_total', 'Connections passed to another relay', () => cluster.forwarded);
}

export function parsePublicUrl(url: string): CandidateUrl {
  return parseCandidateUrl(url.replace(/^http(s?):/i, 'ws$1:'));
}
