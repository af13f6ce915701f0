import type { Clock } from '../../clock.ts';

/** Remembers the handshakes that a bridge has answered. One that several processes share may answer later. */
export interface ReplayFilter {
  /** True the first time that it is given this MAC. Asking and remembering are one step. */
  admit(mac: Uint8Array): boolean | Promise<boolean>;
}

/** A handshake is good during its own hour and the two around it. */
const LIFETIME_MS = 3 * 3_600_000;
const CAPACITY = 102_400;

/** When it is full, the oldest entry makes room. */
export class MemoryReplayFilter implements ReplayFilter {
  readonly #seenAt = new Map<string, number>();
  readonly #clock: Pick<Clock, 'now'>;
  readonly #capacity: number;

  constructor(clock: Pick<Clock, 'now'>, capacity = CAPACITY) {
    this.#clock = clock;
    this.#capacity = capacity;
  }

  admit(mac: Uint8Array): boolean {
    const key = Buffer.from(mac).toString('latin1');
    const now = this.#clock.now();
    if (now - (this.#seenAt.get(key) ?? -Infinity) <= LIFETIME_MS) return false;
    for (const [oldest, seenAt] of this.#seenAt) {
      if (this.#seenAt.size < this.#capacity && now - seenAt <= LIFETIME_MS) break;
      this.#seenAt.delete(oldest);
    }
    this.#seenAt.set(key, now);
    return true;
  }
}
