import { toError } from '@wayleave/core';
import { readCells, type CellSink, type TokenBucket } from '@wayleave/core/tor';
import { borrowReads, type TlsConnection } from '@wayleave/net';

/** Half a stream's window, so that the next relay works on one half while we work on the other. */
const BATCH_BYTES = 120 * 1024;

const NOTHING: Buffer = Buffer.alloc(0);

/** The reads of one link at a time are gathered here. Nothing keeps a view of it. */
const batch: { bytes: Buffer; length: number; reader: LinkReader | undefined } = {
  bytes: NOTHING,
  length: 0,
  reader: undefined,
};

function append(bytes: Buffer): void {
  const length = batch.length + bytes.length;
  if (length > batch.bytes.length) batch.bytes = Buffer.concat([batch.bytes], 2 * length);
  batch.bytes.set(bytes, batch.length);
  batch.length = length;
}

/** TLS hands over one record at a time. This gathers what one turn of the event loop brings, and reads it at once. */
export class LinkReader {
  /** Set by every read, for the keep-alive to clear. */
  heard = false;
  readonly #socket: TlsConnection;
  readonly #version: number;
  readonly #bucket: TokenBucket | undefined;
  readonly #sink: CellSink;
  #flow: { pause(): void; resume(): void } | undefined;
  /** The start of a cell, or whatever was postponed. */
  #rest = NOTHING;
  #scheduled = false;
  #paused = false;
  /** What came with the handshake also waits a turn, until the link is ready for it. */
  #postponed = true;

  constructor(socket: TlsConnection, version: number, bucket: TokenBucket | undefined, sink: CellSink) {
    this.#socket = socket;
    this.#version = version;
    this.#bucket = bucket;
    this.#sink = sink;
    this.#flow = borrowReads(socket, (bytes) => this.#gather(bytes));
    this.#schedule();
  }

  /** For a sink that is about to return false: the rest of the read waits until other links have had a turn. */
  postpone(): void {
    this.#postponed = true;
    this.#pause();
  }

  /** Reads what came just before the link closed. */
  stop(): void {
    this.#bucket?.cancel(this.#resume);
    this.#read();
    this.#rest = NOTHING;
  }

  #gather(bytes: Buffer): void {
    this.heard = true;
    this.#bucket?.spend(bytes.length);
    if (this.#postponed || this.#overdrawn) this.#pause();
    this.#schedule();
    if (!this.#postponed) {
      this.#takeBatch();
      append(bytes);
      if (batch.length >= BATCH_BYTES) this.#read();
    } else this.#rest = Buffer.concat([this.#rest, bytes]);
  }

  get #overdrawn(): boolean {
    return this.#bucket !== undefined && this.#bucket.available <= 0;
  }

  #schedule(): void {
    if (!this.#scheduled) setImmediate(this.#turn);
    this.#scheduled = true;
  }

  readonly #turn = (): void => {
    const unread = this.#postponed || batch.reader === this;
    this.#scheduled = this.#postponed = false;
    if (unread) this.#read();
    if (this.#socket.destroyed) return;
    if (this.#postponed) this.#schedule();
    else if (this.#overdrawn) this.#bucket?.wait(this.#resume);
    else this.#resume();
  };

  #pause(): void {
    this.#paused = true;
    this.#flow?.pause();
  }

  readonly #resume = (): void => {
    if (this.#paused) this.#flow?.resume();
    this.#paused = false;
  };

  #takeBatch(): void {
    if (batch.reader === this) return;
    if (batch.reader) batch.reader.#read();
    batch.reader = this;
    append(this.#rest);
    this.#rest = NOTHING;
  }

  #read(): void {
    this.#takeBatch();
    const bytes = batch.bytes.subarray(0, batch.length);
    batch.reader = undefined;
    batch.length = 0;
    try {
      const used = readCells(this.#version, bytes, this.#sink);
      if (used < bytes.length) this.#rest = Buffer.from(bytes.subarray(used));
    } catch (error) {
      this.#socket.destroy(toError(error));
    }
  }
}
