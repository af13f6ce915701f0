// TCP would fill every queue on the way with a download, and a keystroke would wait behind all of it. So a session
// keeps only about two round trips' worth in flight, and what has not left yet can still be overtaken.

const LEAST_BYTES = 64 * 1024;
const FIRST_BYTES = 256 * 1024;
export const MOST_IN_FLIGHT = 32 * 1024 * 1024;
/** Three event loops lie on even the shortest path. */
const SLACK_MS = 10;
const RATE_MEMORY_MS = 250;
const ROUND_TRIP_MEMORY_MS = 10_000;

/** What was so when a frame left. */
export interface Departure {
  at: number;
  delivered: number;
  inFlight: number;
}

/** How much one carrier should have in flight, from the best recent rate and the least recent round trip. */
export class PathWindow {
  inFlight = 0;
  /** With empty queues. */
  roundTripMs = 0;
  latestRoundTripMs = 0;
  #roundTripAt: number | undefined;
  #remeasuring = false;
  #delivered = 0;
  /** Bytes a millisecond, in this period and in the one before. */
  #rate = 0;
  #earlierRate = 0;
  #periodStart = 0;
  #wasFull = false;
  #least = FIRST_BYTES;

  get bytes(): number {
    return this.#remeasuring ? this.#drained : this.usualBytes;
  }

  /** The same, without the dip in which the round trip is measured anew. */
  get usualBytes(): number {
    const wanted = Math.max(this.#rate, this.#earlierRate) * (2 * this.roundTripMs + SLACK_MS);
    return Math.min(Math.max(wanted, this.#least), MOST_IN_FLIGHT);
  }

  /** So little in flight that no queue can stand. */
  get #drained(): number {
    return Math.max((Math.max(this.#rate, this.#earlierRate) * this.roundTripMs) / 2, LEAST_BYTES);
  }

  sent(bytes: number, now: number): Departure {
    const departure = { at: now, delivered: this.#delivered, inFlight: this.inFlight };
    this.inFlight += bytes;
    if (this.inFlight >= this.bytes) this.#wasFull = true;
    return departure;
  }

  /** `bytes` have arrived, and the last of them left at `departure`. The peer held its answer back for `heldMs`. */
  acknowledged(bytes: number, departure: Departure, heldMs: number, now: number): void {
    this.inFlight -= bytes;
    this.#delivered += bytes;
    const elapsedMs = Math.max(now - departure.at, 1);
    this.#measureRoundTrip(Math.max(elapsedMs - heldMs, 1), departure, now);
    // A sender with little to say learns nothing about the path, so old rates fade only while the window is full.
    if (now - this.#periodStart > Math.max(RATE_MEMORY_MS, 5 * this.roundTripMs)) {
      if (this.#wasFull) [this.#earlierRate, this.#rate, this.#least] = [this.#rate, 0, LEAST_BYTES];
      [this.#periodStart, this.#wasFull] = [now, false];
    }
    this.#rate = Math.max(this.#rate, (this.#delivered - departure.delivered) / elapsedMs);
  }

  #measureRoundTrip(sampleMs: number, departure: Departure, now: number): void {
    this.latestRoundTripMs = sampleMs;
    if (this.#roundTripAt === undefined) this.#periodStart = now;
    const isOld = now - (this.#roundTripAt ?? -Infinity) > ROUND_TRIP_MEMORY_MS;
    if (sampleMs <= this.roundTripMs || (isOld && departure.inFlight <= this.#drained)) {
      [this.roundTripMs, this.#roundTripAt, this.#remeasuring] = [sampleMs, now, false];
    } else {
      this.#remeasuring = isOld;
    }
  }
}
