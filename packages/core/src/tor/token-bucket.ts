import type { Clock, Timer } from '../clock.ts';

const REFILL_INTERVAL_MS = 20;

/** A rate limit that many links share (7.1). It may be overdrawn, and those who wait are served in turn. */
export class TokenBucket {
  readonly #rate: number;
  readonly #burst: number;
  readonly #clock: Clock;
  readonly #waiting = new Set<() => void>();
  #tokens: number;
  #filledAt: number;
  #timer: Timer | undefined;

  /** `rate` is in bytes a second. */
  constructor(rate: number, burst: number, clock: Clock) {
    this.#rate = rate;
    this.#burst = this.#tokens = burst;
    this.#clock = clock;
    this.#filledAt = clock.now();
  }

  get available(): number {
    // While others wait, new tokens are theirs.
    if (!this.#timer) this.#refill();
    return this.#tokens;
  }

  spend(bytes: number): void {
    this.#tokens = this.available - bytes;
  }

  /** Calls back once, when there are tokens again. */
  wait(callback: () => void): void {
    this.#waiting.add(callback);
    this.#timer ??= this.#clock.after(REFILL_INTERVAL_MS, () => this.#serve());
  }

  cancel(callback: () => void): void {
    this.#waiting.delete(callback);
    if (this.#waiting.size > 0) return;
    this.#timer?.cancel();
    this.#timer = undefined;
  }

  #refill(): void {
    const now = this.#clock.now();
    this.#tokens = Math.min(this.#burst, this.#tokens + (Math.max(now - this.#filledAt, 0) * this.#rate) / 1000);
    this.#filledAt = now;
  }

  #serve(): void {
    this.#refill();
    this.#timer = undefined;
    for (const callback of Array.from(this.#waiting)) {
      if (this.#tokens <= 0) break;
      this.#waiting.delete(callback);
      callback();
    }
    const [next] = this.#waiting;
    if (next) this.wait(next);
  }
}
