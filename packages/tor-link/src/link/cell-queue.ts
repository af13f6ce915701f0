import type { Clock } from '@wayleave/core';
import { giveBack, takeBlock } from '@wayleave/core/internal';
import { PAYLOAD_LENGTH, type Cell } from '@wayleave/core/tor';
import { Backlog, BUFFER_OVERHEAD, type MemoryBudget } from './memory-budget.ts';

const BLOCK_BYTES = 64 * PAYLOAD_LENGTH;

/** The block that the latest `take` emptied, whose view is still in use. */
let emptied: Buffer | undefined;

function blockFor(length: number): Buffer {
  if (length < BLOCK_BYTES / 8) return Buffer.allocUnsafeSlow(length);
  return takeBlock(BLOCK_BYTES);
}

interface Entry {
  command: number;
  block: Buffer;
  start: number;
  end: number;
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

  /** The payloads are copied. */
  push(command: number, payloads: Buffer): void {
    const queuedAt = this.#clock.now();
    let size = 0;
    for (let start = 0; start < payloads.length; start += BLOCK_BYTES) {
      const part = payloads.subarray(start, start + BLOCK_BYTES);
      const block = blockFor(part.length);
      block.set(part);
      const entry = { command, block, start: 0, end: part.length, queuedAt, next: undefined };
      if (this.#last) this.#last.next = entry;
      else this.#first = entry;
      this.#last = entry;
      size += block.length + BUFFER_OVERHEAD;
    }
    this.#budget.charge(this.#backlog, size);
  }

  /** Up to that many cells of one kind, as a view that is good until the next `take` from any queue. */
  take(maxCells: number): Cell | undefined {
    const entry = this.#first;
    if (!entry) return undefined;
    const { command, block, start, next } = entry;
    entry.start = Math.min(start + maxCells * PAYLOAD_LENGTH, entry.end);
    if (entry.start === entry.end) {
      this.#first = next;
      if (next) this.#backlog.since = next.queuedAt;
      else this.#last = undefined;
      this.#budget.release(this.#backlog, block.length + BUFFER_OVERHEAD);
      if (emptied) giveBack(emptied);
      emptied = block.length >= BLOCK_BYTES ? block : undefined;
    }
    return { circuitId: this.#circuitId, command, payload: block.subarray(start, entry.start) };
  }

  clear(): void {
    this.#first = this.#last = undefined;
    this.#budget.release(this.#backlog);
  }
}
