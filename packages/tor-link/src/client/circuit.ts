import { isValidHost, parseUnmappedIp, UsageError, WayleaveError, type Clock, type HostPort } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { BeginFlag, encodeBegin, parseTorHop, RelayCommand, reverseName } from '@wayleave/core/tor';
import type { Resolved, TorHop } from '@wayleave/core/tor';
import { NO_CONSENSUS_PARAMS } from '@wayleave/core/tor/internal';
import { atHop, dialTcp, dialWithHandshake, guardStep, systemClock } from '@wayleave/net';
import type { Connection, Dialer, DialOptions } from '@wayleave/net';
import { chooseDialect } from '../choose-dialect.ts';
import { NO_DATA } from '../circuit/stream.ts';
import { Link } from '../link/link.ts';
import { MemoryBudget } from '../link/memory-budget.ts';
import type { ClientHop } from './client-hop.ts';
import { ClientPath, labelOf } from './client-path.ts';
import type { StreamSettings } from './client-stream.ts';

const HALF_CLOSE_TIMEOUT_MS = 60_000;

const BEGIN_FLAGS = {
  any: BeginFlag.ipv6Okay,
  ipv4: 0,
  ipv6: BeginFlag.ipv6Okay | BeginFlag.ipv4NotOkay,
  'ipv6-first': BeginFlag.ipv6Okay | BeginFlag.ipv6Preferred,
};

export interface CircuitOptions {
  /** How the first relay is reached. By default, TCP. */
  dial?: Dialer | undefined;
  clock?: Clock | undefined;
  /** Which addresses of a name the exit may use. By default any, and IPv4 first. */
  ipFamily?: keyof typeof BEGIN_FLAGS | undefined;
  /** Hands a stream over before the exit has connected it. That saves a round trip; a refusal comes as an error on it. */
  optimisticData?: boolean | undefined;
  /** With an exit that cannot pass a half-close on, how long the service may be silent after one. 0 is no limit. */
  halfCloseTimeoutMs?: number | undefined;
  /** The `params` of the network's consensus, which tune congestion control. By default, none. */
  consensusParams?: (() => ReadonlyMap<string, number>) | undefined;
}

/** One circuit. Streams and lookups go to its last hop. */
export interface TorCircuit {
  /** Settles when the circuit has ended, with the reason. */
  readonly closed: Promise<Error>;
  /** False once it has ended, or a relay on it has said that it is shutting down. */
  readonly isUsable: boolean;
  /** Adds a hop. Do it before the first stream, which uses up the cells that may extend a circuit. */
  extend(hop: string, options?: DialOptions): Promise<void>;
  /** Keeps that many hops. */
  truncate(length: number, options?: DialOptions): Promise<void>;
  openStream(target: HostPort, options?: DialOptions): Promise<Connection>;
  /** A stream to the relay's own directory service, which speaks HTTP. */
  openDirectory(options?: DialOptions): Promise<Connection>;
  /** The addresses of a name, or the names of an address. */
  resolve(name: string, options?: DialOptions): Promise<string[]>;
  /** Sends a DROP cell. */
  pad(): void;
  close(): void;
}

export interface BuildOptions extends CircuitOptions, Omit<DialOptions, 'client'> {}

/** Checks what can be checked without dialling. */
export function parsePath(texts: readonly string[]): [TorHop, ...TorHop[]] {
  const [first, ...later] = texts.map((text) => {
    try {
      return parseTorHop(text);
    } catch (error) {
      throw atHop(error, text.trim().split('?')[0] ?? '');
    }
  });
  if (!first) throw new UsageError('BAD_HOP', 'a circuit needs at least one hop');
  for (const [index, hop] of later.entries()) checkLaterHop(hop, [first, ...later.slice(0, index)]);
  return [first, ...later];
}

function checkLaterHop(hop: TorHop, before: readonly TorHop[]): void {
  const refuse = (problem: string, hint: string): never => {
    throw new UsageError('BAD_HOP', problem, { hint, hop: labelOf(hop) });
  };
  if (!parseUnmappedIp(hop.address.host)) refuse('relays reach each other by IP address only', 'write its address');
  if (!hop.ntorKey && !hop.tapKey) refuse('only a first hop can do without its onion key', 'add ntor=KEY');
  if (before.some(({ fingerprint }) => fingerprint.equals(hop.fingerprint))) {
    refuse('this relay is in the circuit twice', 'give each relay its own --state folder');
  }
}

/** Builds a circuit over `tor://` hops, the nearest first, on a link of its own. */
export async function openCircuit(
  hops: readonly string[],
  options: BuildOptions = {},
): Promise<TorCircuit & AsyncDisposable> {
  const { dial = dialTcp, clock = systemClock, signal, timeoutMs, localAddress, onHop } = options;
  const step = { signal, timeoutMs, localAddress, onHop, clock };
  const relays = parsePath(hops);
  const [first] = relays;
  const dialect = await chooseDialect(relays.some(({ tapKey, linkVersion = 3 }) => tapKey || linkVersion < 3));
  const { consensusParams = () => NO_CONSENSUS_PARAMS } = options;
  // Flow control bounds what a client holds, and its streams are its own to read.
  const resources = { clock, consensusParams, budget: new MemoryBudget(Infinity, clock) };
  const approach = { now: clock.now(), expected: first, host: first.address.host, version: first.linkVersion };
  const path = await dialWithHandshake(dial, first.address, step, (below) => dialect.links.initiate(below, approach))
    .then((opened) => new ClientPath(first, new Link(opened, resources), dialect, resources))
    .catch((error: unknown) => Promise.reject(atHop(error, labelOf(first))));
  const circuit = new Circuit(path, { ...options, clock });
  try {
    for (const relay of relays) await circuit.add(relay, step);
    return disposable(circuit);
  } catch (error) {
    path.close();
    throw error;
  }
}

class Circuit implements TorCircuit {
  readonly closed: Promise<Error>;
  readonly #path: ClientPath;
  readonly #options: CircuitOptions & StreamSettings;
  readonly #greeted = new WeakSet<ClientHop>();

  constructor(path: ClientPath, options: CircuitOptions & { clock: Clock }) {
    const { clock, ipFamily, optimisticData, halfCloseTimeoutMs = HALF_CLOSE_TIMEOUT_MS } = options;
    this.#path = path;
    this.#options = { clock, ipFamily, optimisticData, halfCloseTimeoutMs };
    this.closed = path.closed;
  }

  get isUsable(): boolean {
    return !this.#path.failure && !this.#path.retiring;
  }

  async add(relay: TorHop, options: DialOptions = {}): Promise<void> {
    const hop = labelOf(relay);
    const added = await this.#path
      .add(relay, this.#step(options))
      .catch((error: unknown) => Promise.reject(atHop(error, hop)));
    options.onHop?.({ hop, identity: added.identity });
  }

  async extend(hop: string, options?: DialOptions): Promise<void> {
    const relay = parseTorHop(hop);
    checkLaterHop(
      relay,
      this.#path.hops.map((each) => each.relay),
    );
    return this.add(relay, options);
  }

  async truncate(length: number, options: DialOptions = {}): Promise<void> {
    const hop = this.#path.hops[length - 1];
    if (!hop) throw new UsageError('BAD_ARGUMENT', `the circuit has no hop ${length}`);
    return this.#path.truncateAfter(hop, this.#step(options));
  }

  async openStream(target: HostPort, options?: DialOptions): Promise<Connection> {
    const flags = BEGIN_FLAGS[this.#options.ipFamily ?? 'any'];
    return this.#begin(
      RelayCommand.begin,
      encodeBegin({ target: { ...target, host: validHost(target.host) }, flags }),
      options,
    );
  }

  openDirectory(options?: DialOptions): Promise<Connection> {
    return this.#begin(RelayCommand.beginDir, NO_DATA, options);
  }

  async resolve(name: string, options: DialOptions = {}): Promise<string[]> {
    const ip = parseUnmappedIp(validHost(name));
    const hop = this.#lastHop();
    const undo: (() => void)[] = [];
    try {
      const resolved = await new Promise<Resolved>((resolve, reject) => {
        undo.push(hop.lookUp(ip ? reverseName(ip) : name, { resolve, reject }));
        undo.push(guardStep('the lookup', this.#step(options), reject));
      });
      if ('answers' in resolved && resolved.answers.length > 0) return resolved.answers;
      const code = 'error' in resolved && resolved.error === 'transient' ? 'EAI_AGAIN' : 'ENOTFOUND';
      throw new WayleaveError(code, `the exit could not resolve ${name}`, {
        fault: 'network',
        hop: labelOf(hop.relay),
      });
    } finally {
      for (const each of undo) each();
      this.#path.released();
    }
  }

  pad(): void {
    this.#lastHop().edge.send({ command: RelayCommand.drop, streamId: 0, data: NO_DATA });
  }

  close(): void {
    this.#path.close();
  }

  #step(options: DialOptions): DialOptions {
    return { ...options, clock: options.clock ?? this.#options.clock };
  }

  #lastHop(): ClientHop {
    const hop = this.#path.hops.at(-1);
    if (this.#path.failure || !hop) throw this.#path.failure ?? new Error('the circuit has no hop');
    return hop;
  }

  async #begin(command: number, data: Buffer, options: DialOptions = {}): Promise<Connection> {
    options.signal?.throwIfAborted();
    const last = this.#lastHop();
    for (const hop of this.#path.hops) {
      if (!this.#greeted.has(hop)) hop.edge.tell('hello');
      this.#greeted.add(hop);
    }
    const stream = last.begin(command, data, this.#options);
    const { optimisticData } = this.#options;
    const step = this.#step(optimisticData ? { ...options, signal: undefined } : options);
    const connected = stream.connected.finally(guardStep('opening the stream', step, (error) => stream.destroy(error)));
    if (optimisticData) connected.catch(() => {});
    else await connected.catch((error: unknown) => Promise.reject(atHop(error, labelOf(last.relay))));
    return stream;
  }
}

function validHost(host: string): string {
  if (isValidHost(host)) return host;
  throw new UsageError('BAD_ADDRESS', 'the target is neither a host name nor an IP address');
}
