import type { Clock } from '@wayleave/core';
import { PAYLOAD_LENGTH, type Cell } from '@wayleave/core/tor';
import { Backlog, rightSized, type MemoryBudget } from './memory-budget.ts';

/** What the objects around an entry's bytes take. */
const ENTRY_OVERHEAD = 256;

interface Entry {
  command: number;
  payload: Buffer;
  queuedAt: number;
  next: Entry | undefined;
}

/** The cells of one circuit that wait for one link. An entry holds whole payloads, back to back. */
export class CellQueue {
  readonly #circuitId: number;
  readonly #budget: MemoryBudget;
  readonly #clock: Clock;
  readonly #backlog: Backlog;
  #first: Entry | undefined;
  #last: Entry | undefined;

  constructor(circuitId: number, { budget, clock }: { budget: MemoryBudget; clock: Clock }, shed: () => void) {
    this.#circuitId = circuitId;
    this.#budget = budget;
    this.#clock = clock;
    this.#backlog = new Backlog(shed);
  }

  get isEmpty(): boolean {
    return this.#first === undefined;
  }

  push(command: number, payload: Buffer): void {
    const entry = { command, payload: rightSized(payload), queuedAt: this.#clock.now(), next: undefined };
    if (this.#last) this.#last.next = entry;
    else this.#first = entry;
    this.#last = entry;
    this.#budget.charge(this.#backlog, payload.length + ENTRY_OVERHEAD);
  }

  /** Up to that many cells of one kind. */
  take(maxCells: number): Cell | undefined {
    const entry = this.#first;
    if (!entry) return undefined;
    const payload = entry.payload.subarray(0, maxCells * PAYLOAD_LENGTH);
    const whole = payload.length === entry.payload.length;
    if (whole) this.#first = entry.next;
    else entry.payload = entry.payload.subarray(payload.length);
    if (this.#first) this.#backlog.since = this.#first.queuedAt;
    else this.#last = undefined;
    this.#budget.release(this.#backlog, payload.length + (whole ? ENTRY_OVERHEAD : 0));
    return { circuitId: this.#circuitId, command: entry.command, payload };
  }

  clear(): void {
    this.#first = this.#last = undefined;
    this.#budget.release(this.#backlog);
  }
}
