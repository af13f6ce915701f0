import { randomInt } from 'node:crypto';
import { codeOf, explain, toError, type Address, type Clock, type HostPort } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { formatTorHop } from '@wayleave/core/tor';
import { canExit, choosePath, hopOf, needsStable, parseTorNetwork } from '@wayleave/core/tor/internal';
import type { Path, RelayList } from '@wayleave/core/tor/internal';
import { StateFolder } from '@wayleave/daemon';
import { dialTcp, requireHostPort, silentLogger, systemClock } from '@wayleave/net';
import type { Connection, DialOptions, HopKindLookup, Logger } from '@wayleave/net';
import { openCircuit, type CircuitOptions, type TorCircuit } from '../client/circuit.ts';
import { clientClosed, SharedCircuit } from '../client/shared-circuit.ts';
import { BridgeEntries } from './bridge-entries.ts';
import type { Entries } from './entries.ts';
import { GuardEntries } from './guard-entries.ts';
import { NetworkView } from './network-view.ts';

/** tor's MaxCircuitDirtiness: an older circuit takes no new stream. */
const CIRCUIT_USE_MS = 10 * 60_000;
/** Each circuit has a link of its own, and guards limit the links from one address. */
const MAX_IDLE_CIRCUITS = 16;
const STEP_MS = 15_000;
const MAX_CIRCUITS_TRIED = 8;
const MAX_EXITS_TRIED = 3;

/** What another exit may do better. A refusal by the target itself is final. */
const EXIT_FAULTS = new Set([
  'TARGET_FORBIDDEN',
  'ENOTFOUND',
  'EAI_AGAIN',
  'EHOSTUNREACH',
  'TIMEOUT',
  'TOR_HIBERNATING',
  'TOR_INTERNAL',
  'TOR_RESOURCE_LIMIT',
  'TOR_STREAM_ENDED',
]);

const random = (): number => randomInt(2 ** 47) / 2 ** 47;

export interface TorNetworkClientOptions extends Omit<CircuitOptions, 'consensusParams'> {
  /** The `DirAuthority`, `FallbackDir` and `Bridge` lines of a torrc. */
  torNetwork: string;
  /** Where the guards and the directory are kept. Without it, each start has new guards, which is less safe. */
  stateDir?: string | undefined;
  /** The transports that `Bridge` lines may name, such as `transportHopKind` of `@wayleave/pt-transports`. */
  kinds?: HopKindLookup | undefined;
  /** PEM certificates for those transports to trust in place of the system's. */
  ca?: string | Buffer | undefined;
  log?: Logger | undefined;
}

export interface TorDialOptions extends DialOptions {
  /** Dials that differ in this never share a circuit. */
  isolation?: string | undefined;
}

export interface TorNetworkClient {
  /** Opens a stream from an exit that allows the port. */
  readonly dial: (target: Address, options?: TorDialOptions) => Promise<Connection>;
  /** Asks an exit for the addresses of a name, or the names of an address. */
  resolve(name: string, options?: TorDialOptions): Promise<string[]>;
  /** Resolves once the directory is there. A dial waits for that too. */
  ready(options?: { signal?: AbortSignal | undefined }): Promise<void>;
  /** Breaks the streams that are still open. */
  close(): Promise<void>;
}

interface Pooled {
  shared: SharedCircuit;
  path: Path;
  isolation: string | undefined;
  isStable: boolean;
  usableUntil: number;
  /** Open streams, and dials that are under way. */
  users: number;
  /** The fingerprint of the relay that it could not be extended to. */
  blamed?: string;
}

/** A client that chooses its own paths through a network. It dials nothing before it is first used. */
export async function createTorNetworkClient(
  options: TorNetworkClientOptions,
): Promise<TorNetworkClient & AsyncDisposable> {
  const { dial = dialTcp, clock = systemClock, log = silentLogger, stateDir, kinds, ca } = options;
  const network = parseTorNetwork(options.torNetwork);
  const state = stateDir === undefined ? undefined : new StateFolder(stateDir);
  const directory = { network, isCache: false, state, clock, log };
  const entries =
    network.bridges.length > 0
      ? new BridgeEntries(network.bridges, { below: dial, kinds, ca, clock, log })
      : new GuardEntries({ ...directory, dial, random });
  await entries.open().catch((error: unknown) => entries.close().then(() => Promise.reject(toError(error))));
  const view = new NetworkView(directory, (list) => entries.sources(list));
  return disposable(new NetworkClient(view, entries, { ...options, clock, log }));
}

type Settings = CircuitOptions & { clock: Clock; log: Logger };

class NetworkClient implements TorNetworkClient {
  readonly #view: NetworkView;
  readonly #entries: Entries;
  readonly #settings: Settings;
  readonly #pool = new Set<Pooled>();
  #closed = false;

  constructor(view: NetworkView, entries: Entries, settings: Settings) {
    this.#view = view;
    this.#entries = entries;
    this.#settings = settings;
  }

  // The target is checked last, so that a route without one can be traced to its end.
  readonly dial: TorNetworkClient['dial'] = (target, options = {}) => {
    const wanted = 'host' in target && target.host !== '' ? target : undefined;
    return this.#onCircuit(wanted, options, async (circuit, step, pooled): Promise<Connection> => {
      const stream = await circuit.openStream(requireHostPort(target), step);
      pooled.users++;
      return stream.once('close', () => pooled.users--);
    });
  };

  resolve(name: string, options: TorDialOptions = {}): Promise<string[]> {
    return this.#onCircuit(undefined, options, (circuit, step) => circuit.resolve(name, step));
  }

  async ready({ signal }: { signal?: AbortSignal | undefined } = {}): Promise<void> {
    await this.#list(signal);
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const { shared } of this.#pool) shared.close();
    await Promise.all([this.#view.close(), this.#entries.close()]);
  }

  async #list(signal: AbortSignal | undefined): Promise<RelayList> {
    const list = this.#closed ? undefined : await this.#view.list(signal);
    if (!list || this.#closed) throw clientClosed();
    return list;
  }

  async #onCircuit<T>(
    target: HostPort | undefined,
    options: TorDialOptions,
    use: (circuit: TorCircuit, step: DialOptions, pooled: Pooled) => Promise<T>,
  ): Promise<T> {
    const step = { ...options, timeoutMs: options.timeoutMs ?? STEP_MS };
    const avoid = new Set(this.#entries.reserved);
    let failure: Error | undefined;
    for (let circuits = 0, exits = 0; circuits < MAX_CIRCUITS_TRIED && exits < MAX_EXITS_TRIED; circuits++) {
      const list = await this.#list(options.signal);
      const pooled =
        this.#find(target, step, avoid) ?? this.#add(this.#choose(list, target, avoid, failure), target, step);
      pooled.users++;
      try {
        return await use(await pooled.shared.join(step), step, pooled);
      } catch (error) {
        const code = codeOf(error);
        const isExitsFault = pooled.shared.circuit?.isUsable === true;
        if (code === undefined || options.signal?.aborted || (isExitsFault && !EXIT_FAULTS.has(code))) throw error;
        const blamed = isExitsFault ? pooled.path.exit.status.fingerprint : pooled.blamed;
        if (blamed) avoid.add(blamed);
        if (isExitsFault) exits++;
        if (code === 'TIMEOUT') pooled.usableUntil = -Infinity;
        failure = toError(error);
        this.#settings.log.debug({ code }, `a Tor circuit failed: ${explain(error)}`);
      } finally {
        pooled.users--;
      }
    }
    throw toError(failure);
  }

  #find(target: HostPort | undefined, { isolation }: TorDialOptions, avoid: ReadonlySet<string>): Pooled | undefined {
    const now = this.#settings.clock.now();
    return [...this.#pool].find(({ shared, path: { exit }, ...pooled }) => {
      const isFree = pooled.isolation === isolation && shared.isUsable && now < pooled.usableUntil;
      return (
        isFree &&
        (pooled.isStable || !needsStable(target)) &&
        canExit(exit, target) &&
        !avoid.has(exit.status.fingerprint)
      );
    });
  }

  /** When the relays to try run out, the last one's failure says more than that. */
  #choose(list: RelayList, target: HostPort | undefined, avoid: ReadonlySet<string>, failure: Error | undefined): Path {
    const choose = (): Path => choosePath(list, { target, avoid, random, entry: this.#entries.chooser(list) });
    try {
      return choose();
    } catch (error) {
      if (codeOf(error) === 'TOR_NO_PATH') this.#entries.forgetFailures();
      if (failure) throw failure;
      return choose();
    }
  }

  #add(path: Path, target: HostPort | undefined, step: TorDialOptions): Pooled {
    const now = this.#settings.clock.now();
    const idle = [...this.#pool].filter(({ users }) => users === 0).reverse();
    for (const [index, { shared, usableUntil }] of idle.entries()) {
      if (index >= MAX_IDLE_CIRCUITS || now >= usableUntil) shared.close();
    }
    const pooled: Pooled = {
      shared: new SharedCircuit((own) => this.#build(path, own, (relay) => (pooled.blamed = relay)), step),
      path,
      isolation: step.isolation,
      isStable: needsStable(target),
      usableUntil: now + CIRCUIT_USE_MS,
      users: 0,
    };
    this.#pool.add(pooled);
    void pooled.shared.ended.then(() => this.#pool.delete(pooled));
    return pooled;
  }

  /** Hop by hop, to know who is to blame. */
  async #build({ guard, middle, exit }: Path, step: DialOptions, blame: (relay: string) => void): Promise<TorCircuit> {
    const entry = await this.#entries.entryFor(guard);
    const consensusParams = (): ReadonlyMap<string, number> => this.#view.current?.consensus.params ?? new Map();
    const options = { ...this.#settings, ...step, clock: this.#settings.clock, dial: entry.dial, consensusParams };
    const circuit = await openCircuit([entry.hop], options).catch((error: unknown) => {
      if (!step.signal?.aborted) entry.failed();
      throw error;
    });
    entry.worked();
    for (const relay of [middle, exit]) {
      await circuit.extend(formatTorHop(hopOf(relay)), options).catch((error: unknown) => {
        circuit.close();
        blame(relay.status.fingerprint);
        throw error;
      });
    }
    step.onHop?.({
      hop: 'tor://auto',
      identity: [entry.name, middle.status.nickname, exit.status.nickname].join(', '),
    });
    return circuit;
  }
}
