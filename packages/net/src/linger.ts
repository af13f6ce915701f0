import { every, type Clock, type Timer } from '@wayleave/core';

/** Waits for a peer to go quiet, where a protocol cannot half-close and closing would lose the reply. */
export class Linger {
  readonly #clock: Clock;
  #heard = false;
  #timer: Timer | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  heard(): void {
    this.#heard = true;
  }

  /** Calls `onQuiet` once, after a whole period in which nothing was heard. Silence while `isBusy` does not count. */
  start(quietMs: number, isBusy: () => boolean, onQuiet: () => void): void {
    this.#heard = false;
    this.#timer = every(this.#clock, quietMs, () => {
      const isQuiet = !this.#heard && !isBusy();
      this.#heard = false;
      if (!isQuiet) return;
      this.cancel();
      onQuiet();
    });
  }

  cancel(): void {
    this.#timer?.cancel();
  }
}
