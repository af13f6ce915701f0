import { WayleaveError } from '@wayleave/core';
import { giveBack, takeBlock } from '@wayleave/core/internal';
import { fixedCellLength, writeCells, type TokenBucket } from '@wayleave/core/tor';
import type { Connection } from '@wayleave/net';
import type { CellQueue } from './cell-queue.ts';
import type { LinkResources } from './link-side.ts';
import { Backlog, type MemoryBudget } from './memory-budget.ts';

/** What one circuit may send before it is the next one's turn. */
const CELLS_PER_TURN = 32;
const WRITE_BYTES = 288 * 1024;
const SMALL_WRITE_BYTES = WRITE_BYTES / 16;
/** A link carries many circuits, so when memory is short its write may wait this much longer than their cells. */
const STALL_GRACE_MS = 10_000;

/**
 * Serves the queues of a link in turn, and puts all that is ready into one write. Only one write is under way at a
 * time, so that a slow peer's cells wait in their circuits' queues, where they are counted and can be overtaken.
 */
export class LinkWriter {
  /** Set by every write, for the keep-alive to clear. */
  wrote = false;
  readonly #socket: Connection;
  readonly #version: number;
  readonly #bucket: TokenBucket | undefined;
  readonly #peak: LinkResources['writePeak'];
  /** In the order of their turns. */
  readonly #waiting = new Set<CellQueue>();
  readonly #budget: MemoryBudget;
  readonly #underWay = new Backlog(() => this.giveUp(), STALL_GRACE_MS);
  #busy = false;
  #ending = false;

  constructor(socket: Connection, version: number, resources: LinkResources) {
    this.#socket = socket;
    this.#version = version;
    this.#budget = resources.budget;
    this.#bucket = resources.writeBucket;
    this.#peak = resources.writePeak;
  }

  /** Queues that are not empty yet. */
  get backlog(): number {
    return this.#waiting.size;
  }

  schedule(queue: CellQueue): void {
    if (this.#socket.destroyed) return queue.clear();
    this.#waiting.add(queue);
    this.#wake();
  }

  /** Closes once everything has been written. */
  end(): void {
    this.#ending = true;
    this.#wake();
  }

  /** A peer that does not read until memory is short loses the link. */
  giveUp(): void {
    this.#socket.destroy(
      new WayleaveError('TOR_LINK_STALLED', 'the other end of a link does not read', { fault: 'peer' }),
    );
    this.stop();
  }

  stop(): void {
    this.#budget.release(this.#underWay);
    this.#bucket?.cancel(this.#flush);
    for (const queue of this.#waiting) queue.clear();
    this.#waiting.clear();
  }

  #wake(): void {
    if (this.#busy) return;
    this.#busy = true;
    process.nextTick(this.#flush);
  }

  readonly #flush = (): void => {
    const socket = this.#socket;
    if (!socket.writable) return this.stop();
    if (this.#waiting.size === 0) {
      this.#busy = false;
      if (this.#ending) socket.end();
      return;
    }
    const allowed = this.#bucket?.available ?? WRITE_BYTES;
    if (allowed <= 0) return this.#bucket?.wait(this.#flush);

    const buffer = takeBlock(WRITE_BYTES);
    const length = this.#fill(buffer, Math.min(allowed, WRITE_BYTES));
    this.#bucket?.spend(length);
    this.#peak?.count(length);
    this.wrote = true;
    if (length >= SMALL_WRITE_BYTES) return this.#write(buffer, length);
    // A few cells must not hold the large buffer for as long as the peer stalls.
    const copy = Buffer.allocUnsafeSlow(length);
    buffer.copy(copy);
    giveBack(buffer);
    if (length > 0) this.#write(copy, length);
    else this.#flush();
  };

  #write(buffer: Buffer, length: number): void {
    this.#socket.write(buffer.subarray(0, length), (error) => {
      this.#budget.release(this.#underWay);
      if (!error && length >= SMALL_WRITE_BYTES) giveBack(buffer);
      this.#flush();
    });
    // TLS holds the same bytes again, encrypted.
    this.#budget.charge(this.#underWay, buffer.length + length);
  }

  #fill(buffer: Buffer, allowedBytes: number): number {
    let cellsLeft = Math.max(Math.floor(allowedBytes / fixedCellLength(this.#version)), 1);
    let length = 0;
    // A queue that is added again comes round again.
    for (const queue of this.#waiting) {
      const cells = queue.take(this.#waiting.size > 1 ? Math.min(CELLS_PER_TURN, cellsLeft) : cellsLeft);
      this.#waiting.delete(queue);
      if (!queue.isEmpty) this.#waiting.add(queue);
      const end = cells ? writeCells(this.#version, cells, buffer, length) : length;
      cellsLeft -= (end - length) / fixedCellLength(this.#version);
      length = end;
      if (cellsLeft === 0) break;
    }
    return length;
  }
}
