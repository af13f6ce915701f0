import type { Clock, Timer } from '../../clock.ts';

/** The least wait for an answer, and the pause in arriving data after which we ask whether the path is still there. */
const PATIENCE_MS = 2000;
const INTERVALS_UNTIL_DEAD = 3;

export interface LivenessEvents {
  ping(): void;
  /** An answer is overdue. The carrier may yet recover, but another is worth looking for. */
  doubt(): void;
  dead(): void;
}

/** Watches one session's carrier for silence, with one timer that traffic does not touch. */
export class Liveness {
  intervalMs: number;
  /** The latest, with whatever queues there are. */
  roundTripMs = 0;
  readonly #clock: Clock;
  readonly #events: LivenessEvents;
  #heardAt = 0;
  #askedAt: number | undefined;
  #heardData = false;
  #inDoubt = false;
  #timer: Timer | undefined;
  #dueAt = Infinity;

  constructor(clock: Clock, intervalMs: number, events: LivenessEvents) {
    this.#clock = clock;
    this.intervalMs = intervalMs;
    this.#events = events;
  }

  /** Timers stand still while a laptop sleeps, and the time of day does not. */
  get inDoubt(): boolean {
    return this.#inDoubt || this.#clock.now() - this.#heardAt > 2 * this.intervalMs + PATIENCE_MS;
  }

  heard({ data = false, stillWaiting = false } = {}): void {
    this.#heardAt = this.#clock.now();
    this.#askedAt = stillWaiting ? this.#heardAt : undefined;
    [this.#heardData, this.#inDoubt] = [data, false];
    this.#arm();
  }

  /** We sent something that the peer must answer. */
  asked(): void {
    this.#askedAt ??= this.#clock.now();
    this.#arm();
  }

  stop(): void {
    this.#timer?.cancel();
    this.#dueAt = Infinity;
  }

  #next(): [dueAt: number, event: keyof LivenessEvents] {
    if (this.#askedAt === undefined) {
      return [this.#heardAt + Math.min(this.intervalMs, this.#heardData ? PATIENCE_MS : Infinity), 'ping'];
    }
    const doubtAt = this.#askedAt + PATIENCE_MS + 4 * this.roundTripMs;
    const deadAt = this.#askedAt + Math.max((INTERVALS_UNTIL_DEAD - 1) * this.intervalMs, 8 * this.roundTripMs);
    return this.#inDoubt || deadAt <= doubtAt ? [deadAt, 'dead'] : [doubtAt, 'doubt'];
  }

  #arm(): void {
    const [dueAt] = this.#next();
    if (dueAt >= this.#dueAt) return;
    this.stop();
    this.#dueAt = dueAt;
    this.#timer = this.#clock.after(Math.max(dueAt - this.#clock.now(), 0), () => this.#check(dueAt));
  }

  #check(armedFor: number): void {
    this.#dueAt = Infinity;
    const [dueAt, event] = this.#next();
    if (dueAt > armedFor) return this.#arm();
    if (event === 'ping') this.#askedAt = this.#clock.now();
    if (event === 'doubt') this.#inDoubt = true;
    if (event !== 'dead') this.#arm();
    this.#events[event]();
  }
}
