import { codeOf, explain, toError, WayleaveError } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { requireHostPort, silentLogger } from '@wayleave/net';
import type { Dialer, DialOptions, HopReport, Logger } from '@wayleave/net';
import { openCircuit, parsePath, type CircuitOptions, type TorCircuit } from './circuit.ts';

export interface TorClientOptions extends CircuitOptions {
  /** `tor://` hops, the nearest first. An exit wants at least one relay before it. */
  hops: readonly string[];
  log?: Logger | undefined;
}

export interface TorClient {
  /** Opens a stream from the last hop. */
  readonly dial: Dialer;
  /** Asks the last hop for the addresses of a name, or the names of an address. */
  resolve(name: string, options?: DialOptions): Promise<string[]>;
  /** Breaks the streams that are still open. */
  close(): void;
}

/** One circuit being built or in use, with everyone who waits for it. */
class SharedCircuit {
  circuit: TorCircuit | undefined;
  readonly #built: Promise<TorCircuit>;
  readonly #aborter = new AbortController();
  readonly #reports: HopReport[] = [];
  readonly #waiting = new Set<DialOptions>();

  constructor(options: TorClientOptions, { timeoutMs, localAddress, clock }: DialOptions) {
    const onHop = (report: HopReport): void => {
      this.#reports.push(report);
      for (const waiter of this.#waiting) waiter.onHop?.(report);
    };
    const signal = this.#aborter.signal;
    this.#built = openCircuit(options.hops, {
      ...options,
      clock: options.clock ?? clock,
      timeoutMs,
      localAddress,
      signal,
      onHop,
    });
    this.#built.then(
      (circuit) => (signal.aborted ? circuit.close() : void (this.circuit = circuit)),
      (error: unknown) => this.#aborter.abort(error),
    );
  }

  get isUsable(): boolean {
    return !this.#aborter.signal.aborted && (this.circuit?.isUsable ?? true);
  }

  /** Settles when nothing is left of it. */
  get ended(): Promise<unknown> {
    return this.#built.then(({ closed }) => closed).catch(() => {});
  }

  /** The building stops only when the last who waits for it gives up. */
  async join(options: DialOptions): Promise<TorCircuit> {
    for (const report of this.#reports) options.onHop?.(report);
    const waiter = { ...options };
    let giveUp = (): void => {};
    this.#waiting.add(waiter);
    try {
      return await new Promise((resolve, reject) => {
        giveUp = () => reject(toError(options.signal?.reason));
        options.signal?.addEventListener('abort', giveUp);
        this.#built.then(resolve, reject);
      });
    } finally {
      options.signal?.removeEventListener('abort', giveUp);
      this.#waiting.delete(waiter);
      if (this.#waiting.size === 0 && !this.circuit) this.close();
    }
  }

  close(): void {
    this.#aborter.abort(clientClosed());
    this.circuit?.close();
  }
}

/** A dialer over one circuit, which is built when it is first needed, shared by all streams, and built again if it breaks. */
export function createTorClient(options: TorClientOptions): TorClient & AsyncDisposable {
  const { log = silentLogger } = options;
  const circuits = new Set<SharedCircuit>();
  let current: SharedCircuit | undefined;
  let closed = false;
  parsePath(options.hops);

  function build(dialOptions: DialOptions): SharedCircuit {
    const shared = new SharedCircuit(options, dialOptions);
    circuits.add(shared);
    void shared.ended.then((reason) => {
      circuits.delete(shared);
      if (reason) log.debug({ code: codeOf(reason) }, `the circuit has ended: ${explain(reason)}`);
    });
    return shared;
  }

  async function onCircuit<T>(dialOptions: DialOptions, use: (circuit: TorCircuit) => Promise<T>): Promise<T> {
    dialOptions.signal?.throwIfAborted();
    if (closed) throw clientClosed();
    const shared = current?.isUsable ? current : (current = build(dialOptions));
    const reused = shared.circuit !== undefined;
    const circuit = await shared.join(dialOptions);
    try {
      return await use(circuit);
    } catch (error) {
      // An old circuit may have broken without our having heard of it yet.
      if (!reused || circuit.isUsable) throw error;
      return onCircuit(dialOptions, use);
    }
  }

  return disposable({
    // The target is looked at last, so that a route without one can be traced to its end.
    dial: (target, each = {}) => onCircuit(each, async (circuit) => circuit.openStream(requireHostPort(target), each)),
    resolve: (name, each = {}) => onCircuit(each, (circuit) => circuit.resolve(name, each)),
    close() {
      closed = true;
      for (const shared of circuits) shared.close();
    },
  });
}

function clientClosed(): WayleaveError {
  return new WayleaveError('TOR_CIRCUIT_CLOSED', 'the Tor client is closed', { fault: 'local' });
}
