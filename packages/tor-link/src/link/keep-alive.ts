import { randomInt } from 'node:crypto';
import type { Clock, Timer } from '@wayleave/core';

/** Under the minute after which common load balancers cut a quiet connection, even if two pass between cells. */
const CHECK_INTERVAL_MS = 25_000;

/** tor sends something at least every five minutes. */
const SILENCE_LIMIT_MS = 15 * 60_000;

/** KeepalivePeriod (section 2). The initiator gives up sooner, so it never picks a link that is just being closed. */
const IDLE_LIMIT_MS = { responder: 5 * 60_000, initiator: 3 * 60_000 };

interface Watched {
  /** What has happened since the last call. */
  takeActivity(): { heard: boolean; wrote: boolean; used: boolean };
  sendPadding(): void;
  closeIdle(): void;
  closeSilent(afterMs: number): void;
}

/** Pads a quiet link, and closes one that has no circuits or whose peer is gone. */
export class KeepAlive {
  readonly #link: Watched;
  readonly #clock: Clock;
  readonly #idleLimitMs: number;
  #range: readonly [number, number] | undefined;
  #silentMs = 0;
  #idleMs = 0;
  #timer: Timer;

  constructor(link: Watched, side: keyof typeof IDLE_LIMIT_MS, clock: Clock) {
    this.#link = link;
    this.#clock = clock;
    this.#idleLimitMs = IDLE_LIMIT_MS[side];
    this.#timer = this.#arm();
  }

  /** Pads after a random time in this range, as PADDING_NEGOTIATE asked. */
  padWithin(range: readonly [lowMs: number, highMs: number] | undefined): void {
    const sooner = range && !this.#range;
    this.#range = range;
    if (!sooner) return;
    this.#timer.cancel();
    this.#timer = this.#arm();
  }

  stop(): void {
    this.#timer.cancel();
  }

  #arm(): Timer {
    const delayMs = this.#range ? randomInt(this.#range[0], this.#range[1] + 1) : CHECK_INTERVAL_MS;
    return this.#clock.after(delayMs, () => {
      this.#timer = this.#arm();
      const { heard, wrote, used } = this.#link.takeActivity();
      this.#silentMs = heard ? 0 : this.#silentMs + delayMs;
      this.#idleMs = used ? 0 : this.#idleMs + delayMs;
      if (this.#silentMs >= SILENCE_LIMIT_MS) this.#link.closeSilent(SILENCE_LIMIT_MS);
      else if (this.#idleMs >= this.#idleLimitMs) this.#link.closeIdle();
      else if (!wrote) this.#link.sendPadding();
    });
  }
}
