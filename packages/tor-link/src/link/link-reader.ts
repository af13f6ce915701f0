import { toError } from '@wayleave/core';
import { readCells, type CellSink, type TokenBucket } from '@wayleave/core/tor';
import type { Connection } from '@wayleave/net';

const BATCH_BYTES = 256 * 1024;

// Every link's reads pass through this, and nothing keeps a view of it.
let scratch = Buffer.alloc(0);

/** TLS hands over one record at a time. This gathers all that one turn of the event loop brings, and reads it at once. */
export class LinkReader {
  /** Set by every read, for the keep-alive to clear. */
  heard = false;
  readonly #socket: Connection;
  readonly #version: number;
  readonly #bucket: TokenBucket | undefined;
  readonly #sink: CellSink;
  readonly #chunks: Buffer[] = [];
  #length = 0;
  #scheduled = false;
  #postponed = false;

  constructor(socket: Connection, version: number, bucket: TokenBucket | undefined, sink: CellSink) {
    this.#socket = socket;
    this.#version = version;
    this.#bucket = bucket;
    this.#sink = sink;
    socket.on('data', (chunk: Buffer) => this.#gather(chunk)).resume();
  }

  /** For a sink that is about to return false: the rest of the read waits until other links have had a turn. */
  postpone(): void {
    this.#postponed = true;
  }

  /** Reads what came just before the link closed. */
  stop(): void {
    this.#bucket?.cancel(this.#resume);
    this.#read();
    this.#length = this.#chunks.length = 0;
  }

  #gather(chunk: Buffer): void {
    this.heard = true;
    this.#chunks.push(chunk);
    this.#length += chunk.length;
    this.#bucket?.spend(chunk.length);
    if (this.#length >= BATCH_BYTES || this.#overdrawn) this.#socket.pause();
    this.#schedule();
  }

  get #overdrawn(): boolean {
    return this.#bucket !== undefined && this.#bucket.available <= 0;
  }

  #schedule(): void {
    if (!this.#scheduled) setImmediate(this.#turn);
    this.#scheduled = true;
  }

  readonly #turn = (): void => {
    this.#scheduled = this.#postponed = false;
    this.#read();
    if (this.#socket.destroyed) return;
    if (this.#postponed) this.#schedule();
    else if (this.#overdrawn) this.#bucket?.wait(this.#resume);
    else this.#resume();
  };

  readonly #resume = (): void => void this.#socket.resume();

  #read(): void {
    if (scratch.length < this.#length) scratch = Buffer.allocUnsafeSlow(Math.max(this.#length, 2 * BATCH_BYTES));
    let length = 0;
    for (const chunk of this.#chunks.splice(0)) {
      scratch.set(chunk, length);
      length += chunk.length;
    }
    this.#length = 0;
    try {
      const used = readCells(this.#version, scratch.subarray(0, length), this.#sink);
      this.#length = length - used;
      if (used < length) this.#chunks.push(Buffer.from(scratch.subarray(used, length)));
    } catch (error) {
      this.#socket.destroy(toError(error));
    }
  }
}
