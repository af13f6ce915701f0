import { codeOf, explain, toError, WayleaveError, type HostPort, type Timer } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { CellCommand, DestroyReason, formatTorHop, TokenBucket, type CellBody } from '@wayleave/core/tor';
import { congestionParameters, NO_CONSENSUS_PARAMS, PeakRate } from '@wayleave/core/tor/internal';
import { StateFolder } from '@wayleave/daemon';
import { dialTcp, listen, Monitor, SessionTable, silentLogger, systemClock } from '@wayleave/net';
import type { BoundEndpoint, CloseOptions, Logger, Server } from '@wayleave/net';
import { Shares, type Release } from '@wayleave/net/internal';
import { chooseDialect } from '../choose-dialect.ts';
import type { Dialect } from '../circuit/dialect.ts';
import { DirectoryService } from '../directory/directory-service.ts';
import { OwnDescriptor } from '../directory/own-descriptor.ts';
import { Publisher } from '../directory/publisher.ts';
import { KeyRing } from '../keys/key-ring.ts';
import type { Leg } from '../link/leg.ts';
import { MemoryBudget } from '../link/memory-budget.ts';
import { DirectoryCache } from '../network/directory-cache.ts';
import { MeetingPoints } from '../onion/meeting-points.ts';
import { OnionDirectory } from '../onion/onion-directory.ts';
import { advertisedAddresses, isPrivateRelay } from './advertised-addresses.ts';
import { Exit } from './exit.ts';
import { LinkPool } from './link-pool.ts';
import { RelayCircuit, type CircuitServices } from './relay-circuit.ts';
import {
  checkRelayOptions,
  exitRulesOf,
  RELAY_DEFAULTS,
  type ExitSettings,
  type TorRelayOptions,
} from './relay-options.ts';

export interface TorRelay extends Server {
  /** Its `tor://` hop, with the current onion key. */
  readonly link: string;
  /** Its signed descriptor. */
  descriptor(): Promise<string>;
  /** For streams from now on. */
  setExit(settings: ExitSettings): void;
}

/** Starts a relay. It exits nowhere and tells no directory of itself unless the options say so. */
export async function createTorRelay(options: TorRelayOptions): Promise<TorRelay & AsyncDisposable> {
  checkRelayOptions(options);
  const { clock = systemClock, log = silentLogger, stateDir } = options;
  const dialect = await chooseDialect(options.legacy ?? false);
  const keys = await KeyRing.open({
    clock,
    log,
    state: stateDir === undefined ? undefined : new StateFolder(stateDir),
    onionKeyLifetimeMs: options.onionKeyLifetimeMs ?? RELAY_DEFAULTS.onionKeyLifetimeMs,
    onionKeyGraceMs: options.onionKeyGraceMs ?? RELAY_DEFAULTS.onionKeyGraceMs,
  });
  return disposable(await new Relay(options, keys, dialect).start());
}

class Relay implements TorRelay {
  readonly #options: TorRelayOptions & { hideAddresses: true };
  readonly #keys: KeyRing;
  readonly #log: Logger;
  readonly #monitor: Monitor;
  readonly #links: LinkPool;
  readonly #services: CircuitServices;
  readonly #circuits = new Map<RelayCircuit, Release>();
  readonly #shares = new Shares<RelayCircuit>();
  readonly #descriptor: OwnDescriptor;
  readonly #publisher: Publisher;
  readonly #cache: DirectoryCache | undefined;
  #listener: Server | undefined;
  #bandwidthWatch: Timer | undefined;
  #addresses: readonly HostPort[] = [];

  constructor(options: TorRelayOptions, keys: KeyRing, dialect: Dialect) {
    const { clock = systemClock, log = silentLogger, monitor = new Monitor(), dial = dialTcp, rate, burst } = options;
    this.#options = { ...options, monitor, hideAddresses: true };
    this.#keys = keys;
    this.#log = log;
    this.#monitor = monitor;

    const budget = new MemoryBudget(options.maxMemoryBytes ?? RELAY_DEFAULTS.maxMemoryBytes, clock);
    const bucket = (): TokenBucket | undefined => (rate ? new TokenBucket(rate, burst ?? rate, clock) : undefined);
    const [readPeak, writePeak] = [new PeakRate(clock), new PeakRate(clock)];
    const exit = new Exit(exitRulesOf(options), { ...options, dial: options.exitDial ?? dial });
    // A link from another relay carries many people's circuits, so limits for one client hold for links alone.
    const sessions = { ...this.#options, maxPerClient: undefined, maxRatePerClient: undefined };
    this.#links = new LinkPool({
      sessions,
      resources: { clock, budget, readBucket: bucket(), writeBucket: bucket(), readPeak, writePeak },
      opener: dialect.links,
      host: { identity: keys.identity.public, create: (leg, cell) => this.#create(leg, cell) },
      dial,
      own: () => ({ keys: keys.link, addresses: this.#addresses.map(({ host }) => host) }),
      extendsToPrivate: () => options.extendPrivate ?? isPrivateRelay(this.endpoints, this.#addresses),
    });
    const { torNetwork, stateDir, dirCache, authorities = [] } = options;
    const cache = torNetwork === undefined ? undefined : new DirectoryCache(torNetwork, { stateDir, dial, clock, log });
    this.#cache = cache;
    this.#descriptor = new OwnDescriptor({
      ...options,
      servesDirectory: (cache ?? dirCache) !== undefined,
      keys,
      clock,
      protocols: dialect.protocols,
      addresses: () => this.#addresses,
      policyLines: () => exit.rules.descriptorLines(),
      observedBandwidth: () => Math.min(readPeak.bytesPerSecond, writePeak.bytesPerSecond),
    });
    this.#publisher = new Publisher([...authorities, ...(cache?.authorities ?? [])], this.#descriptor, {
      dial,
      clock,
      log,
    });
    const directory = new DirectoryService(
      this.#descriptor,
      keys.identity.public.fingerprint,
      new OnionDirectory(clock),
      dial,
      cache?.service ?? dirCache,
    );
    this.#services = {
      clock,
      budget,
      dialect,
      exit,
      fingerprint: keys.identity.public.fingerprint,
      streams: new SessionTable(sessions),
      directory: (stream, session) => directory.serve(stream, session),
      consensusParams: options.consensusParams ?? (() => cache?.params ?? NO_CONSENSUS_PARAMS),
      meetings: new MeetingPoints(clock, () => this.#services.consensusParams()),
      linkTo: (next, client) => this.#links.linkTo(next, client),
      report: (what, error) => this.#report(what, error),
      forget: (circuit) => {
        this.#circuits.get(circuit)?.();
        this.#circuits.delete(circuit);
      },
    };
    monitor.gauge('tor_links', 'Links open now', () => this.#links.size);
    monitor.gauge('tor_circuits', 'Circuits open now', () => this.#circuits.size);
    monitor.gauge(
      'tor_congestion_controlled_circuits',
      'Open circuits whose client agreed on congestion control',
      () => {
        return [...this.#circuits.keys()].filter((circuit) => circuit.hasCongestionControl).length;
      },
    );
    monitor.gauge(
      'tor_meeting_circuits',
      'Circuits for which this is an introduction or rendezvous point',
      () => this.#services.meetings.size,
    );
    monitor.gauge('tor_streams', 'Streams that end here', () => this.#services.streams.size);
    monitor.gauge('tor_queued_bytes', 'Bytes that count towards the memory limit', () => budget.bytes);
  }

  async start(): Promise<this> {
    const listenOptions = { ...this.#options, schemes: ['tcp'] };
    this.#listener = await listen(listenOptions, (connection, session) => this.#links.accept(connection, session));
    try {
      this.#addresses = advertisedAddresses(this.endpoints, this.#options.addresses ?? []);
    } catch (error) {
      await this.close();
      throw error;
    }
    this.#services.exit.rules = exitRulesOf(this.#options, this.#addresses);
    this.#bandwidthWatch = this.#descriptor.watchBandwidth(() => this.#republish());
    let { link } = this;
    this.#keys.keepFresh(() => {
      if (link !== this.link)
        this.#log.info({ hop: (link = this.link) }, 'the onion key has changed, and so has the hop');
      this.#republish();
    });
    this.#publisher.publish();
    void this.#cache?.keeper.refresh();
    return this;
  }

  get endpoints(): readonly BoundEndpoint[] {
    return this.#listener?.endpoints ?? [];
  }

  get link(): string {
    const [address = { host: '', port: 0 }] = this.#addresses;
    return formatTorHop({ ...this.#keys.identity.public, address, ntorKey: this.#keys.onion[0].ntor.publicKey });
  }

  descriptor(): Promise<string> {
    return this.#descriptor.text();
  }

  setExit(settings: ExitSettings): void {
    this.#services.exit.rules = exitRulesOf(settings, this.#addresses);
    this.#republish();
  }

  async close(options?: CloseOptions): Promise<void> {
    this.#bandwidthWatch?.cancel();
    this.#publisher.close();
    for (const circuit of this.#circuits.keys()) circuit.leave();
    const parts = [this.#services.streams, this.#links, this.#listener];
    await Promise.all([
      this.#keys.close(),
      this.#cache?.keeper.close(),
      ...parts.map(async (part) => part?.close(options)),
    ]);
  }

  #republish(): void {
    this.#descriptor.outdate();
    this.#publisher.publish();
  }

  #create(leg: Leg, create: CellBody): void {
    const { maxCircuits = RELAY_DEFAULTS.maxCircuits } = this.#options;
    const { link } = leg;
    const isFull = this.#circuits.size >= maxCircuits;
    const surplus = isFull ? this.#shares.toDisplace(link.client, link) : undefined;
    const isRefused = isFull && !surplus;
    try {
      if (isRefused) {
        const hint = 'raise --max-circuits';
        throw new WayleaveError('TOR_RESOURCE_LIMIT', `${maxCircuits} circuits are open`, { fault: 'local', hint });
      }
      const congestion = congestionParameters(this.#services.consensusParams());
      const { cell, ...agreement } = this.#services.dialect.answer(create, this.#keys, congestion);
      const isFirstHop = create.command === CellCommand.createFast || !leg.link.peer;
      surplus?.displace();
      const circuit = new RelayCircuit(leg, agreement, isFirstHop, this.#services);
      this.#circuits.set(circuit, this.#shares.add(link.client, circuit, link));
      leg.send(cell);
    } catch (error) {
      this.#report('a circuit was refused', error);
      leg.destroy(isRefused ? DestroyReason.resourceLimit : DestroyReason.protocol);
    }
  }

  #report(what: string, error: unknown): void {
    const code = codeOf(error);
    this.#monitor.failed(code ?? 'BUG');
    if (code === undefined) return this.#log.error({ code: 'BUG', stack: toError(error).stack }, explain(error));
    // What went wrong on the network names the next relay, and a path is told only when debugging.
    const namesPath = code === 'TOR_WRONG_IDENTITY' || (error instanceof WayleaveError && error.fault === 'network');
    this.#log.warn({ code }, namesPath ? `${what} (${code})` : `${what}: ${explain(error)}`);
    if (namesPath) this.#log.debug(`${what}: ${explain(error)}`);
  }
}
