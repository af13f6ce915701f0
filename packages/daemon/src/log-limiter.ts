import type { Clock } from '@wayleave/core';

const WINDOW_MS = 10_000;
const RECORDS_PER_WINDOW = 20;
const MAX_KINDS = 200;

/** Lets a few records of each kind through in every window, so that a flood of errors is not a flood of lines. */
export class LogLimiter {
  readonly #counts = new Map<string, number>();
  readonly #clock: Clock;
  readonly #onSuppressed: (kind: string, count: number) => void;

  constructor(clock: Clock, onSuppressed: (kind: string, count: number) => void) {
    this.#clock = clock;
    this.#onSuppressed = onSuppressed;
  }

  admits(wanted: string): boolean {
    if (this.#counts.size === 0) this.#clock.after(WINDOW_MS, () => this.#endWindow());
    const kind = this.#counts.size < MAX_KINDS || this.#counts.has(wanted) ? wanted : 'other';
    const count = (this.#counts.get(kind) ?? 0) + 1;
    this.#counts.set(kind, count);
    return count <= RECORDS_PER_WINDOW;
  }

  #endWindow(): void {
    const counts = [...this.#counts];
    this.#counts.clear();
    for (const [kind, count] of counts) {
      if (count > RECORDS_PER_WINDOW) this.#onSuppressed(kind, count - RECORDS_PER_WINDOW);
    }
  }
}
