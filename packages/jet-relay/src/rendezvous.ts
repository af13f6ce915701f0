// Accept, connect and test: sections 2.2.4 and 2.2.5.
import { WayleaveError, type Clock } from '@wayleave/core';
import { encodeJetResponse, JetRefusal, type JetPath } from '@wayleave/core/jet';
import type { Connection, Session } from '@wayleave/net';
import type { Arrival } from './arrival.ts';
import { OFFER_TTL_MS, type Acceptance, type Associations } from './associations.ts';
import type { Cluster } from './cluster.ts';
import type { Guard } from './guard.ts';
import type { OfferedService } from './store/records.ts';
import type { Store } from './store/store.ts';
import { WaitingPeer } from './waiting-peer.ts';

/** jetsocat drops whatever shares a read with the reply, such as the banner of a server that speaks first. */
const JETSOCAT_PAUSE_MS = 100;
/** How long a WebSocket acceptor that cannot half-close may think about its reply to a client that has. */
const ACCEPTOR_LINGER_MS = 10_000;

export interface RendezvousSettings {
  associations: Associations;
  guard: Guard;
  store: Store;
  cluster: Cluster | undefined;
  clock: Clock;
  instance: string | undefined;
}

export class Rendezvous {
  joined = 0;
  /** By association and candidate. */
  readonly #waiting = new Map<string, WaitingPeer>();
  /** By association. */
  readonly #acceptWatchers = new Map<string, (candidate: string) => void>();
  readonly #settings: RendezvousSettings;

  constructor(settings: RendezvousSettings) {
    this.#settings = settings;
  }

  get waiting(): number {
    return this.#waiting.size;
  }

  serve(arrival: Arrival, path: JetPath): Promise<void> {
    arrival.requireWebSocket();
    // The two ids are the whole credential, so a log gets only enough to tell associations apart.
    arrival.session.details = { action: path.action, association: path.association.slice(0, 8) };
    if (path.action === 'accept') return this.#accept(arrival, path);
    return path.action === 'connect' ? this.#connect(arrival, path) : this.#test(arrival, path);
  }

  dismiss(association: string, candidate: string): void {
    this.#waiting.get(keyOf({ association, candidate }))?.dismiss('JET_DISPLACED', 'the association was deleted');
  }

  /** Tells of the first candidate of this association to be accepted at this relay. */
  watchAccepts(association: string): { first: Promise<string>; cancel(): void } {
    const watchers = this.#acceptWatchers;
    if (watchers.has(association)) throw new JetRefusal('JET_ASSOCIATION_EXISTS');
    const first = new Promise<string>((resolve) => watchers.set(association, resolve));
    return { first, cancel: () => void watchers.delete(association) };
  }

  /** For a client that is admitted already: the peer that waits on this candidate, at whichever relay. */
  async take(session: Session, path: JetPath): Promise<Connection> {
    const { associations, cluster } = this.#settings;
    const peer = this.#waiting.get(keyOf(path));
    if (peer) {
      const { connection, early } = this.#join(session, peer);
      for (const chunk of early) session.connection.write(chunk);
      return connection;
    }
    const { relay } = await associations.readCandidate(path);
    if (!cluster || !relay) throw new JetRefusal('JET_NOBODY_WAITING');
    return cluster.connect(session, relay, path);
  }

  async #accept(arrival: Arrival, path: JetPath): Promise<void> {
    const { session, request } = arrival;
    // A front may have rewritten the Host of an HTTP request to a name that no client can reach.
    const { associations, guard, clock, instance = request.binary && arrival.host(0)?.host } = this.#settings;
    const acceptance = await associations.accept(path, guard.isOpen && request.binary !== undefined, arrival.client);
    const finish = acceptance.moveTo.bind(acceptance, 'Final');
    if (session.connection.destroyed) return finish();
    arrival.admit({ instance, lingerMs: ACCEPTOR_LINGER_MS }).once('close', finish);
    if (acceptance.record.source === 'offer') session.expectHandshake(OFFER_TTL_MS);
    else session.established();
    this.#park(keyOf(path), session, acceptance, clock);
    this.#acceptWatchers.get(path.association)?.(path.candidate);
  }

  #park(key: string, session: Session, acceptance: Acceptance, clock: Clock): void {
    this.#waiting.get(key)?.dismiss('JET_DISPLACED', 'another peer accepted on the same candidate');
    this.#waiting.set(key, new WaitingPeer(session, acceptance, clock, () => this.#waiting.delete(key)));
  }

  async #connect(arrival: Arrival, path: JetPath): Promise<void> {
    const { associations, cluster, clock, instance } = this.#settings;
    const { session } = arrival;
    const { state, relay } = await associations.readCandidate(path);
    if (state !== 'Accepted') throw new JetRefusal('JET_NOBODY_WAITING');
    if (cluster?.shouldForward(arrival, relay)) return cluster.forward(arrival, relay, 'JET_NOBODY_WAITING');
    const peer = this.#waiting.get(keyOf(path));
    if (!peer) throw new JetRefusal('JET_NOBODY_WAITING');

    const client = arrival.admit({ instance });
    const { connection, early } = this.#join(session, peer);
    if (arrival.request.binary?.host === 'jetsocat') {
      await new Promise<void>((resolve) => clock.after(JETSOCAT_PAUSE_MS, resolve));
    }
    for (const chunk of early) client.write(chunk);
    return session.pump(connection);
  }

  #join(session: Session, peer: WaitingPeer): ReturnType<WaitingPeer['take']> {
    const { sessionLimitMs, service } = peer.acceptance.record;
    const taken = peer.take();
    session.established();
    peer.acceptance.moveTo('Connected');
    this.joined++;
    limitSession(session, sessionLimitMs, this.#settings.clock);
    if (service) this.#endWithPass(session, service);
    return taken;
  }

  /** A connection lasts while its service may be here: by the pass that it had then, or by one that it has shown since. */
  #endWithPass(session: Session, service: OfferedService): void {
    const { guard, store } = this.#settings;
    const reconsider = async (refusal: JetRefusal): Promise<void> => {
      const { key, pass } = (await store.read('name', service.name)) ?? {};
      if (key !== service.key || !pass || guard.passes.lapseOf(pass)) throw refusal;
      if (!session.connection.destroyed) this.#endWithPass(session, { ...service, pass });
    };
    const watch = guard.passes.watch(service.pass, (refusal) => {
      reconsider(refusal).catch(() => session.fail(refusal));
    });
    session.connection.once('close', () => watch.cancel());
  }

  /** A binary test asks only whether JET gets through. Over a WebSocket, the ids must be known too. */
  async #test(arrival: Arrival, path: JetPath): Promise<void> {
    const { associations, instance } = this.#settings;
    if (arrival.request.binary) return arrival.close(encodeJetResponse({ instance }));
    await associations.readCandidate(path);
    arrival.admit({ instance, halfClose: false, lingerMs: 0 });
    return arrival.close();
  }
}

function keyOf({ association, candidate }: Omit<JetPath, 'action'>): string {
  return `${association}/${candidate}`;
}

function limitSession(session: Session, limitMs: number | undefined, clock: Clock): void {
  if (!limitMs) return;
  const timer = clock.after(limitMs, () => {
    session.fail(new WayleaveError('JET_SESSION_LIMIT', "the token's time for this session is up", { fault: 'peer' }));
  });
  session.connection.once('close', () => timer.cancel());
}
