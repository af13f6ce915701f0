import { toError, WayleaveError } from '@wayleave/core';
import type { DialOptions, HopReport } from '@wayleave/net';
import type { TorCircuit } from './circuit.ts';

/** One circuit being built or in use, with everyone who waits for it. */
export class SharedCircuit {
  circuit: TorCircuit | undefined;
  readonly #built: Promise<TorCircuit>;
  readonly #aborter = new AbortController();
  readonly #reports: HopReport[] = [];
  readonly #waiting = new Set<DialOptions>();

  constructor(build: (step: DialOptions) => Promise<TorCircuit>, { timeoutMs, localAddress, clock }: DialOptions) {
    const onHop = (report: HopReport): void => {
      this.#reports.push(report);
      for (const waiter of this.#waiting) waiter.onHop?.(report);
    };
    const signal = this.#aborter.signal;
    this.#built = build({ timeoutMs, localAddress, clock, signal, onHop });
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

export function clientClosed(): WayleaveError {
  return new WayleaveError('TOR_CIRCUIT_CLOSED', 'the Tor client is closed', { fault: 'local' });
}
