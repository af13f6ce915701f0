import { every, type Clock, type Timer } from '@wayleave/core';

export const WATCH_INTERVAL_MS = 15_000;

/** In intervals. Counting those, not time, keeps a process that was itself stopped from blaming the path. */
const SILENT_LIMIT = 3;
const IDLE_LIMIT = 40;

interface WatchedCircuit {
  isBusy(): boolean;
  ping(): void;
  closeIdle(): void;
  closeSilent(afterMs: number): void;
}

/** Notices a relay that has stopped, which TCP does not, and lets the exit notice the same of us. */
export class CircuitWatch {
  heard = false;
  sent = false;
  readonly #timer: Timer;

  constructor(circuit: WatchedCircuit, clock: Clock) {
    let silent = 0;
    let idle = 0;
    this.#timer = every(clock, WATCH_INTERVAL_MS, () => {
      const { heard, sent } = this;
      const busy = circuit.isBusy();
      // Once a ping is out, its answer is due even if the streams have given up meanwhile.
      silent = !heard && (busy || silent > 0) ? silent + 1 : 0;
      idle = busy || sent ? 0 : idle + 1;
      if (silent >= SILENT_LIMIT) circuit.closeSilent(SILENT_LIMIT * WATCH_INTERVAL_MS);
      else if (idle >= IDLE_LIMIT) circuit.closeIdle();
      else if (busy && !(heard && sent)) circuit.ping();
      this.heard = this.sent = false;
    });
  }

  stop(): void {
    this.#timer.cancel();
  }
}
