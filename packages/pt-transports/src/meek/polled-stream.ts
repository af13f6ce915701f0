import { Duplex } from 'node:stream';
import { every, ProtocolError, type Clock, type Timer } from '@wayleave/core';
import type { HeaderFields } from '@wayleave/core/http';
import { readMeekBody } from '@wayleave/core/internal';
import { MEEK_MAX_BODY_BYTES } from '@wayleave/core/pt';
import type { Connection, Origin } from '@wayleave/net';

/** From here we ask the other end to hold its data back, and at four times as much we stop taking any. */
const FULL_BYTES = 4 * MEEK_MAX_BODY_BYTES;
/** How long a break waits for a reader that takes nothing. */
const STALLED_READER_MS = 10_000;
const EMPTY = Buffer.alloc(0);

/** What one message carries of the stream. */
export interface Load {
  body: Buffer;
  end: boolean;
}

export const NO_LOAD: Load = { body: EMPTY, end: false };

export function readBody(connection: Connection, headers: HeaderFields): Promise<Buffer> {
  return readMeekBody(connection, headers);
}

/** Either end of a meek session: what is written waits here for the next exchange. */
export class PolledStream extends Duplex implements Connection {
  origin: Origin;
  readonly #clock: Clock;
  #outbox: Buffer[] = [];
  #outboxBytes = 0;
  #onRoom: (() => void) | undefined;
  #onEndDelivered: (() => void) | undefined;
  #endReceived = false;
  #wake: (() => void) | undefined;
  #break: { error: Error; timer: Timer } | undefined;

  constructor(origin: Origin, clock: Clock) {
    super({ allowHalfOpen: true, readableHighWaterMark: FULL_BYTES, writableHighWaterMark: MEEK_MAX_BODY_BYTES });
    this.origin = origin;
    this.#clock = clock;
    this.on('error', () => {});
  }

  get hasLoad(): boolean {
    return this.#outboxBytes > 0 || this.#onEndDelivered !== undefined;
  }

  get isFull(): boolean {
    return this.readableLength >= FULL_BYTES;
  }

  nextLoad(): Load {
    const waiting = this.#outbox.length === 1 ? (this.#outbox[0] ?? EMPTY) : Buffer.concat(this.#outbox);
    const rest = waiting.subarray(MEEK_MAX_BODY_BYTES);
    this.#outbox = rest.length > 0 ? [rest] : [];
    this.#outboxBytes = rest.length;
    const end = rest.length === 0 && this.#onEndDelivered !== undefined;
    this.#releaseWriter();
    return { body: waiting.subarray(0, MEEK_MAX_BODY_BYTES), end };
  }

  /** Call it once the load that carried the end has gone out. */
  endDelivered(): void {
    const finish = this.#onEndDelivered;
    this.#onEndDelivered = undefined;
    finish?.();
  }

  receive({ body, end }: Load): void {
    if (body.length > 0 && this.#endReceived) throw new ProtocolError('MEEK_MALFORMED', 'meek data came after its end');
    if (body.length > 0) this.push(body);
    if (end && !this.#endReceived) this.push(null);
    this.#endReceived ||= end;
  }

  /** Destroying the stream at once would drop what has arrived and is not read yet. */
  breakOnceRead(error: Error): void {
    if (this.destroyed || this.readableLength === 0) return void this.destroy(error);
    let unread = this.readableLength;
    const timer = every(this.#clock, STALLED_READER_MS, () => {
      if (this.readableLength === unread) this.destroy(error);
      unread = this.readableLength;
    });
    this.#break = { error, timer };
  }

  override read(size?: number): unknown {
    const chunk: unknown = super.read(size);
    const error = this.#break?.error;
    if (error && this.readableLength === 0) process.nextTick(() => this.destroy(error));
    return chunk;
  }

  /** For a peer that does not hold back when asked. */
  async untilThereIsRoom(): Promise<void> {
    while (this.readableLength >= 4 * FULL_BYTES && !this.destroyed) await this.change(1000);
  }

  /** Waits for a write, an end, room to read or a break, but no longer than that. One caller at a time. */
  change(timeoutMs: number): Promise<void> {
    return new Promise((resolve) => {
      if (this.destroyed) return resolve();
      const timer = this.#clock.after(timeoutMs, () => this.#wake?.());
      this.#wake = () => {
        this.#wake = undefined;
        timer.cancel();
        resolve();
      };
    });
  }

  override _read(): void {
    if (this.readableLength > 0) this.#wake?.();
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, callback: () => void): void {
    // The writer may reuse its buffer once it is called back.
    this.#outbox.push(Buffer.from(chunk));
    this.#outboxBytes += chunk.length;
    this.#onRoom = callback;
    this.#releaseWriter();
    this.#wake?.();
  }

  override _final(callback: () => void): void {
    this.#onEndDelivered = callback;
    this.#wake?.();
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.#break?.timer.cancel();
    this.#wake?.();
    callback(error);
  }

  #releaseWriter(): void {
    const release = this.#onRoom;
    if (this.#outboxBytes >= MEEK_MAX_BODY_BYTES) return;
    this.#onRoom = undefined;
    release?.();
  }
}
