import { toError } from '@wayleave/core';
import { giveBack, takeBlock } from '@wayleave/core/internal';
import { fixedCellLength, readCells, type CellSink, type TokenBucket } from '@wayleave/core/tor';
import { borrowReads, type TlsConnection } from '@wayleave/net';
import type { LinkResources } from './link-side.ts';

/** A quarter of a wide window, so that the relays of a path can all work at once. */
const BATCH_BYTES = 256 * 1024;

const NOTHING: Buffer = Buffer.alloc(0);

const RECORD_BYTES = 16 * 1024;

/** A batch, and the record that completes it. */
const BUFFER_BYTES = BATCH_BYTES + RECORD_BYTES;
/** A link borrows one for a turn, so an idle link holds none. Beyond this many, links take no more than they need. */
const MAX_BORROWERS = 16;
let borrowers = 0;

/** TLS hands over one record at a time. This gathers what one turn of the event loop brings, and reads it at once. */
export class LinkReader {
  /** Set by every read, for the keep-alive to clear. */
  heard = false;
  readonly #socket: TlsConnection;
  readonly #version: number;
  readonly #bucket: TokenBucket | undefined;
  readonly #peak: LinkResources['readPeak'];
  readonly #sink: CellSink;
  #flow: { pause(): void; resume(): void } | undefined;
  /** Its first `#length` bytes are unread. */
  #buffer = NOTHING;
  #length = 0;
  #borrowed: Buffer | undefined;
  #scheduled = false;
  #paused = false;
  /** What came with the handshake also waits a turn, until the link is ready for it. */
  #postponed = true;

  constructor(socket: TlsConnection, version: number, resources: LinkResources, sink: CellSink) {
    this.#socket = socket;
    this.#version = version;
    this.#bucket = resources.readBucket;
    this.#peak = resources.readPeak;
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
    this.#keep(NOTHING);
  }

  #gather(bytes: Buffer): void {
    this.heard = true;
    this.#bucket?.spend(bytes.length);
    this.#peak?.count(bytes.length);
    if (this.#postponed || this.#overdrawn) this.#pause();
    const length = this.#length + bytes.length;
    if (length > this.#buffer.length) this.#grow(length);
    this.#buffer.set(bytes, this.#length);
    this.#length = length;
    // A short record that ends on a cell is the end of a write, so waiting for more would gain nothing.
    const isLast = bytes.length < RECORD_BYTES && length % fixedCellLength(this.#version) === 0;
    if ((isLast || length >= BATCH_BYTES) && !this.#postponed) this.#read();
    if (!isLast || this.#paused || this.#length > 0) this.#schedule();
  }

  #grow(length: number): void {
    const unread = this.#buffer.subarray(0, this.#length);
    const borrows = length <= BUFFER_BYTES && borrowers < MAX_BORROWERS;
    this.#buffer = borrows ? (this.#borrowed = takeBlock(BUFFER_BYTES)) : Buffer.allocUnsafeSlow(2 * length);
    if (borrows) borrowers++;
    this.#buffer.set(unread);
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

  #pause(): void {
    this.#paused = true;
    this.#flow?.pause();
  }

  readonly #resume = (): void => {
    if (this.#paused) this.#flow?.resume();
    this.#paused = false;
  };

  #read(): void {
    const bytes = this.#buffer.subarray(0, this.#length);
    try {
      this.#keep(bytes.subarray(readCells(this.#version, bytes, this.#sink)));
    } catch (error) {
      this.#keep(NOTHING);
      this.#socket.destroy(toError(error));
    }
  }

  /** The start of a cell, or whatever was postponed. */
  #keep(rest: Buffer): void {
    this.#buffer = rest.length > 0 ? Buffer.from(rest) : NOTHING;
    this.#length = rest.length;
    if (!this.#borrowed) return;
    giveBack(this.#borrowed);
    borrowers--;
    this.#borrowed = undefined;
  }
}
