import type { Clock } from '../clock.ts';

const WINDOW_SECONDS = 10;
const SECONDS_PER_DAY = 86_400;
const DAYS_KEPT = 5;

/** The best rate that one direction has kept up for ten seconds, today or in the five days before (dir-spec 2.1.1). */
export class PeakRate {
  readonly #clock: Clock;
  /** The seconds of the last ten that saw traffic, the latest last. */
  #recent: { second: number; bytes: number }[] = [];
  #recentBytes = 0;
  /** The most bytes in ten seconds, by day. */
  readonly #peaks = new Map<number, number>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  count(bytes: number): void {
    const second = Math.floor(this.#clock.now() / 1000);
    let latest = this.#recent.at(-1);
    if (latest?.second !== second) {
      this.#fileRecent();
      this.#recent = this.#recent.filter((each) => each.second < second && each.second > second - WINDOW_SECONDS);
      this.#recentBytes = this.#recent.reduce((sum, each) => sum + each.bytes, 0);
      this.#recent.push((latest = { second, bytes: 0 }));
    }
    latest.bytes += bytes;
    this.#recentBytes += bytes;
  }

  get bytesPerSecond(): number {
    this.#fileRecent();
    return Math.floor(Math.max(0, ...this.#peaks.values()) / WINDOW_SECONDS);
  }

  #fileRecent(): void {
    const day = dayOf(this.#recent.at(-1)?.second ?? 0);
    this.#peaks.set(day, Math.max(this.#peaks.get(day) ?? 0, this.#recentBytes));
    const oldest = dayOf(this.#clock.now() / 1000) - DAYS_KEPT;
    for (const each of this.#peaks.keys()) if (each < oldest) this.#peaks.delete(each);
  }
}

const dayOf = (second: number): number => Math.floor(second / SECONDS_PER_DAY);
