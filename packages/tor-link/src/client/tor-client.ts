import { codeOf, explain } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { requireHostPort, silentLogger } from '@wayleave/net';
import type { Dialer, DialOptions, Logger } from '@wayleave/net';
import { openCircuit, parsePath, type CircuitOptions, type TorCircuit } from './circuit.ts';
import { clientClosed, SharedCircuit } from './shared-circuit.ts';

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

/** A dialer over one circuit, which is built when it is first needed, shared by all streams, and built again if it breaks. */
export function createTorClient(options: TorClientOptions): TorClient & AsyncDisposable {
  const { log = silentLogger } = options;
  const circuits = new Set<SharedCircuit>();
  let current: SharedCircuit | undefined;
  let closed = false;
  parsePath(options.hops);

  function build(dialOptions: DialOptions): SharedCircuit {
    const shared = new SharedCircuit(
      (step) => openCircuit(options.hops, { ...options, ...step, clock: options.clock ?? step.clock }),
      dialOptions,
    );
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
