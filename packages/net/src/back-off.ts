import { toError, type Clock } from '@wayleave/core';

const DEFAULT_FIRST_DELAY_MS = 100;
const DEFAULT_MAX_DELAY_MS = 8000;

export interface BackOffOptions {
  readonly firstDelayMs?: number;
  readonly maxDelayMs?: number;
  readonly random?: () => number;
}

/** Doubling delays with jitter, so that the peers of a restarted server do not all return at once. */
export class BackOff {
  #failures = 0;
  readonly #clock: Clock;
  readonly #options: BackOffOptions;

  constructor(clock: Clock, options: BackOffOptions = {}) {
    this.#clock = clock;
    this.#options = options;
  }

  reset(): void {
    this.#failures = 0;
  }

  /** Counts a failure, for a caller that sets its own timer. */
  nextDelayMs(): number {
    const {
      firstDelayMs = DEFAULT_FIRST_DELAY_MS,
      maxDelayMs = DEFAULT_MAX_DELAY_MS,
      random = Math.random,
    } = this.#options;
    const ceilingMs = Math.min(firstDelayMs * 2 ** this.#failures++, maxDelayMs);
    return (ceilingMs * (1 + random())) / 2;
  }

  /** Rejects if the signal aborts first. */
  wait(signal?: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const onAbort = (): void => {
        timer.cancel();
        reject(toError(signal?.reason));
      };
      const timer = this.#clock.after(this.nextDelayMs(), () => {
        signal?.removeEventListener('abort', onAbort);
        resolve();
      });
      signal?.addEventListener('abort', onAbort, { once: true });
    });
  }
}
