// Tor Vegas (proposal 324, section 3.3): it keeps a short queue at the bottleneck, judged by the round trip's growth.
import type { CongestionParameters } from './parameters.ts';

/**
 * A departure from the proposal. The clock counts whole milliseconds and cells are handled in batches, so this much
 * delay says nothing of a queue. Taken for one, it would hold a fast path to a fraction of its speed.
 */
const NOISE_MS = 10;

/** With Vegas's own queue on top, this stays below the 2500 cells at which a tor relay destroys a circuit. */
const MAX_NOISE_CELLS = 1500;

/** The SENDMEs that the smoothed round trip takes to follow a change. */
const RTT_SETTLING = 4;

/** A sample this many times the smoothed round trip means that the clock has jumped. */
const CLOCK_JUMP_RATIO = 5000;

export class Vegas {
  /** How many cells may be in flight. */
  window: number;
  readonly #parameters: CongestionParameters;
  #isSlowStart = true;
  #smoothedRtt = 0;
  #minRtt = Infinity;
  /** The smoothed round trip at each SENDME of the last window. */
  readonly #recentRtts: number[] = [];
  /** Only a window that is being used up may grow. */
  #isFull = false;
  /** In SENDMEs. */
  #untilUpdate = 0;
  #untilNextWindow = 0;

  constructor(parameters: CongestionParameters) {
    this.#parameters = parameters;
    this.window = this.#bounded(parameters.window.initial);
  }

  /** For each SENDME. `inFlight` still includes the cells that it acknowledges. */
  acknowledged(rttMs: number, inFlight: number): void {
    const { sendmeIncrement, full, window } = this.#parameters;
    if (rttMs < 0 || (!this.#isSlowStart && rttMs > CLOCK_JUMP_RATIO * this.#smoothedRtt)) return;
    this.#measure(Math.max(rttMs, 1));
    if (inFlight + full.gapInSendmes * sendmeIncrement >= this.window) this.#isFull = true;
    else if (100 * inFlight < full.minPercent * this.window) this.#isFull = false;

    const isUpdateDue = --this.#untilUpdate <= 0;
    if (isUpdateDue) {
      const before = this.window;
      this.window = this.#bounded(this.#isSlowStart ? this.#slowStart() : this.#steadyState());
      // The cells in flight still show the old queue, and would cut the window again for the same reason.
      const wasCut = this.window < before - window.step;
      this.#untilUpdate = wasCut ? Math.ceil(inFlight / sendmeIncrement) + RTT_SETTLING : this.#sendmesPerUpdate;
    }
    const isWindowOver = --this.#untilNextWindow <= 0;
    if (isWindowOver) this.#untilNextWindow = Math.round(this.window / sendmeIncrement);
    if (full.perWindow ? isWindowOver : isUpdateDue) this.#isFull = false;
  }

  get #sendmesPerUpdate(): number {
    const { sendmeIncrement, window } = this.#parameters;
    return this.#isSlowStart ? 1 : Math.round(this.window / (window.updatesPerWindow * sendmeIncrement));
  }

  /**
   * The part of the window that is on its way, and not waiting in a queue. The proposal goes by the latest round trip.
   * We go by the least of a whole window: a queue of our making delays every cell, and a relay's brief pause only some.
   */
  #pathCapacity(): number {
    const cellsPerMs = this.window / Math.min(...this.#recentRtts);
    return Math.floor(cellsPerMs * this.#minRtt + Math.min(cellsPerMs * NOISE_MS, MAX_NOISE_CELLS));
  }

  #measure(rttMs: number): void {
    const { rtt, slowStart, sendmeIncrement } = this.#parameters;
    const steady = Math.min(Math.floor((this.#sendmesPerUpdate * rtt.smoothingPercent) / 100), rtt.maxSmoothing);
    const count = this.#isSlowStart ? slowStart.smoothing : Math.max(steady, 2);
    this.#smoothedRtt = this.#smoothedRtt === 0 ? rttMs : (2 * rttMs + (count - 1) * this.#smoothedRtt) / (count + 1);
    this.#minRtt = Math.min(this.#minRtt, this.#smoothedRtt);
    this.#recentRtts.push(this.#smoothedRtt);
    while (this.#recentRtts.length > this.window / sendmeIncrement) this.#recentRtts.shift();
    // A window at its floor makes no queue, so the path itself has become slower.
    if (!this.#isSlowStart && this.window === this.#bounded(0)) {
      this.#minRtt += ((this.#smoothedRtt - this.#minRtt) * rtt.resetPercent) / 100;
    }
  }

  #slowStart(): number {
    const { sendmeIncrement, slowStart, queue, window } = this.#parameters;
    const capacity = this.#pathCapacity();
    if (this.window - capacity >= queue.gamma) {
      this.#isSlowStart = false;
      return capacity + queue.gamma;
    }
    if (!this.#isFull) return this.window;
    // RFC 3742: above the cap, a round trip adds only half the cap.
    const share = this.window <= slowStart.cap ? slowStart.growthPercent / 100 : slowStart.cap / (2 * this.window);
    const growth = Math.max(Math.round(sendmeIncrement * share), 1);
    const grown = Math.min(this.window + growth, slowStart.max);
    const isFasterThanSteady = growth * Math.round(grown / sendmeIncrement) > window.step * window.updatesPerWindow;
    this.#isSlowStart = grown < slowStart.max && isFasterThanSteady;
    return grown;
  }

  #steadyState(): number {
    const { queue, window, slowStart } = this.#parameters;
    const capacity = this.#pathCapacity();
    const queued = this.window - capacity;
    if (queued > queue.delta) return capacity + queue.delta - window.step;
    if (queued > queue.beta) return this.window - window.step;
    if (queued >= queue.alpha || !this.#isFull) return this.window;
    // The proposal never returns to slow start, so one bad moment would hold a long path back for many seconds.
    this.#isSlowStart = queued <= 0 && this.window + window.step < slowStart.max;
    return this.window + window.step;
  }

  /** A window below one SENDME's worth would never be acknowledged. */
  #bounded(cells: number): number {
    const { window, sendmeIncrement } = this.#parameters;
    return Math.min(Math.max(cells, window.min, sendmeIncrement), window.max);
  }
}
