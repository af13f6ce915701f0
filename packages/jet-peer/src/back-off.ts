import { toError, type Clock } from '@wayleave/core';

const FIRST_DELAY_MS = 100;
const MAX_DELAY_MS = 8000;

/** Doubling delays with jitter, so that the peers of a restarted relay do not all return at once. */
export class BackOff {
  #failures = 0;
  readonly #clock: Clock;
  readonly #random: () => number;

  constructor(clock: Clock, random = Math.random) {
    this.#clock = clock;
    this.#random = random;
  }

  reset(): void {
    this.#failures = 0;
  }

  /** Rejects if the signal aborts first. */
  wait(signal?: AbortSignal): Promise<void> {
    const ceilingMs = Math.min(FIRST_DELAY_MS * 2 ** this.#failures++, MAX_DELAY_MS);
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const onAbort = (): void => {
        timer.cancel();
        reject(toError(signal?.reason));
      };
      const timer = this.#clock.after((ceilingMs * (1 + this.#random())) / 2, () => {
        signal?.removeEventListener('abort', onAbort);
        resolve();
      });
      signal?.addEventListener('abort', onAbort, { once: true });
    });
  }
}
