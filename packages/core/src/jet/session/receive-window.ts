import { violation } from './frames.ts';

/** Each direction of each stream starts with this much credit, and never has a smaller window. */
export const BASE_WINDOW = 64 * 1024;
/** What all the windows of a session may hold beyond that. */
const WINDOW_BUDGET = 64 * 1024 * 1024;
/** While the budget is nearly untouched, a new stream gets enough for most replies to take one round trip. */
const HEAD_START = 448 * 1024;
const SHORTEST_PERIOD_MS = 10;
const PERIODS_A_WINDOW = 4;

export class WindowBudget {
  readonly total: number;
  free: number;

  constructor(total = WINDOW_BUDGET) {
    this.total = this.free = total;
  }
}

/** How far the peer may send ahead of one stream's reader. It follows what that reader takes in a round trip. */
export class ReceiveWindow {
  readonly #budget: WindowBudget;
  #size = BASE_WINDOW;
  #credit = BASE_WINDOW;
  /** Read, and not yet granted again. */
  #freed = 0;
  #periodStart = 0;
  #readInPeriod = 0;
  #readBefore = 0;

  constructor(budget: WindowBudget) {
    this.#budget = budget;
  }

  /** The credit to grant a new stream. */
  headStart(): number {
    const { free, total } = this.#budget;
    return free - HEAD_START >= total * (7 / 8) ? this.#resize(BASE_WINDOW + HEAD_START) : 0;
  }

  arrived(bytes: number): void {
    this.#credit -= bytes;
    if (this.#credit < 0) throw violation("it sent beyond a stream's window");
  }

  /** The credit to grant now that the reader has taken these bytes. */
  read(bytes: number, roundTripMs: number, now: number): number {
    const periodMs = Math.max(roundTripMs, SHORTEST_PERIOD_MS);
    const elapsedMs = now - this.#periodStart;
    if (elapsedMs >= periodMs) {
      this.#readBefore = (this.#readInPeriod * periodMs) / elapsedMs;
      [this.#periodStart, this.#readInPeriod] = [now, 0];
    }
    this.#readInPeriod += bytes;
    this.#freed += bytes;
    if (this.#freed < this.#size / 8) return 0;
    const wanted = PERIODS_A_WINDOW * Math.max(this.#readInPeriod, this.#readBefore);
    // Half of what the others leave, so that a few stalled readers cannot have it all.
    const share = (this.#budget.free + this.#size - BASE_WINDOW) / 2;
    // Credit cannot be taken back, so a window shrinks only by what was read. It does that slowly, as readers pause.
    const least = Math.max(BASE_WINDOW, this.#size - this.#freed / 2);
    return this.#resize(Math.ceil(Math.max(least, Math.min(wanted, BASE_WINDOW + Math.floor(share)))));
  }

  release(): void {
    this.#budget.free += this.#size - BASE_WINDOW;
    this.#size = BASE_WINDOW;
  }

  #resize(size: number): number {
    const grant = this.#freed + size - this.#size;
    this.#budget.free -= size - this.#size;
    this.#credit += grant;
    [this.#size, this.#freed] = [size, 0];
    return grant;
  }
}
