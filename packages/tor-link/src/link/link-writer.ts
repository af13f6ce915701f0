import { fixedCellLength, writeCells, type TokenBucket } from '@wayleave/core/tor';
import type { Connection } from '@wayleave/net';
import type { CellQueue } from './cell-queue.ts';
import type { LinkResources } from './link-side.ts';

/** What one circuit may send before it is the next one's turn. */
const CELLS_PER_TURN = 32;
const WRITE_BYTES = 288 * 1024;
const MAX_SPARE_BUFFERS = 4;

const spareBuffers: Buffer[] = [];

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
  #busy = false;
  #ending = false;

  constructor(socket: Connection, version: number, resources: LinkResources) {
    this.#socket = socket;
    this.#version = version;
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

  stop(): void {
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

    const buffer = spareBuffers.pop() ?? Buffer.allocUnsafeSlow(WRITE_BYTES);
    const length = this.#fill(buffer, Math.min(allowed, WRITE_BYTES));
    this.#bucket?.spend(length);
    this.#peak?.count(length);
    this.wrote = true;
    const written = (error?: Error | null): void => {
      if (!error && spareBuffers.length < MAX_SPARE_BUFFERS) spareBuffers.push(buffer);
      this.#flush();
    };
    if (length > 0) socket.write(buffer.subarray(0, length), written);
    else written();
  };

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
