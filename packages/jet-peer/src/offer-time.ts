// An offer is good once, and briefly. Its time rides in its id, which the proof covers and every relay passes on.
import { randomUUID } from 'node:crypto';
import type { Clock } from '@wayleave/core';
import type { Candidate } from '@wayleave/core/jet';

const WINDOW_MS = 60_000;
const IDS_PER_GENERATION = 20_000;
const CLOCK_URL = 'clock:';

/** A UUID of version 8 whose last group is the time in milliseconds. */
export function timedId(time: number): string {
  const random = randomUUID();
  return `${random.slice(0, 14)}8${random.slice(15, 24)}${Math.floor(time).toString(16).padStart(12, '0')}`;
}

/** The first release's clients put none in. */
function timeIn(id: string): number | undefined {
  return id[14] === '8' ? Number.parseInt(id.slice(24), 16) : undefined;
}

/** The whole answer to an offer with the wrong time. Older relays would pass on no other field, and no new refusal. */
export function clockCandidate(time: number): Candidate {
  return { id: timedId(time), url: CLOCK_URL };
}

export function timeAskedFor([first]: readonly Candidate[]): number | undefined {
  return first?.url === CLOCK_URL ? timeIn(first.id) : undefined;
}

/** The offers that a service has seen. Only those with a good proof get here, so strangers cannot flush it. */
export class SeenOffers {
  readonly #clock: Clock;
  readonly #timed: RecentIds;
  readonly #untimed: RecentIds;
  /** Offers before this may have been answered and forgotten, here or by the process before this one. */
  #earliest: number;

  constructor(clock: Clock, idsPerGeneration = IDS_PER_GENERATION) {
    this.#clock = clock;
    this.#earliest = Math.floor(clock.now());
    this.#timed = new RecentIds(idsPerGeneration);
    this.#untimed = new RecentIds(idsPerGeneration);
  }

  /** The time for a client to use. */
  get time(): number {
    return Math.max(this.#clock.now(), this.#earliest);
  }

  judge(id: string): 'fresh' | 'repeated' | 'untimely' {
    const time = timeIn(id);
    const seen = time === undefined ? this.#untimed : this.#timed;
    if (seen.has(id)) return 'repeated';
    const timely = time === undefined || (time >= this.#earliest && Math.abs(time - this.time) <= WINDOW_MS);
    // One from the future is kept too, or it would be good when its time came.
    const latestForgotten = seen.add(id, timely ? time : undefined);
    this.#earliest = Math.max(this.#earliest, latestForgotten + 1);
    return timely ? 'fresh' : 'untimely';
  }
}

const newGeneration = (): { ids: Set<string>; latest: number } => ({ ids: new Set(), latest: -Infinity });

class RecentIds {
  readonly #limit: number;
  #young = newGeneration();
  #old = newGeneration();

  constructor(limit: number) {
    this.#limit = limit;
  }

  has(id: string): boolean {
    return this.#young.ids.has(id) || this.#old.ids.has(id);
  }

  /** Gives the latest time among the ids that it forgot to make room. */
  add(id: string, time = -Infinity): number {
    this.#young.ids.add(id);
    this.#young.latest = Math.max(this.#young.latest, time);
    if (this.#young.ids.size < this.#limit) return -Infinity;
    const { latest } = this.#old;
    [this.#old, this.#young] = [this.#young, newGeneration()];
    return latest;
  }
}
