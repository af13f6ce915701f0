import type { Clock } from '@wayleave/core';

/** Shedding goes on until this share of the limit is left (8.1). */
const RECOVER_TO = 0.9;

/** What the objects around a buffer take, however few its bytes. */
export const BUFFER_OVERHEAD = 256;

/** The bytes that wait in one queue of one circuit, or in one link's write. */
export class Backlog {
  bytes = 0;
  /** When the oldest of them came. */
  since = 0;
  /** Destroys the circuit or the link. */
  readonly shed: () => void;
  /** It counts as this much younger. */
  readonly graceMs: number;

  constructor(shed: () => void, graceMs = 0) {
    this.shed = shed;
    this.graceMs = graceMs;
  }
}

/** One limit on everything that is queued. Beyond it, the circuits whose data has waited longest are destroyed. */
export class MemoryBudget {
  bytes = 0;
  readonly #limit: number;
  readonly #clock: Clock;
  readonly #backlogs = new Set<Backlog>();
  #shedding = false;

  constructor(limit: number, clock: Clock) {
    this.#limit = limit;
    this.#clock = clock;
  }

  /** The caller's own circuit may be gone when this returns. */
  charge(backlog: Backlog, bytes: number): void {
    if (backlog.bytes === 0) {
      backlog.since = this.#clock.now();
      this.#backlogs.add(backlog);
    }
    backlog.bytes += bytes;
    this.bytes += bytes;
    if (this.bytes > this.#limit && !this.#shedding) this.#shed();
  }

  release(backlog: Backlog, bytes = backlog.bytes): void {
    backlog.bytes -= bytes;
    this.bytes -= bytes;
    if (backlog.bytes === 0) this.#backlogs.delete(backlog);
  }

  #shed(): void {
    this.#shedding = true;
    for (const backlog of [...this.#backlogs].sort((a, b) => a.since + a.graceMs - b.since - b.graceMs)) {
      if (this.bytes <= this.#limit * RECOVER_TO) break;
      if (backlog.bytes > 0) backlog.shed();
    }
    this.#shedding = false;
  }
}
