import { Duplex } from 'node:stream';
import { codeOf } from '@wayleave/core';
import { copyOf, withJoined, type Lent } from '@wayleave/core/internal';
import { JetRefusal } from '@wayleave/core/jet';
import type { SessionStream, StreamEvents } from '@wayleave/core/internal/jet-session';
import type { Connection, Origin } from '../connection.ts';
import { joinLending, offerLent } from '../fast/index.ts';

type Callback = (error?: Error | null) => void;

/** The session queues what is unread, where it is counted and small pieces share memory. */
const READ_AHEAD_BYTES = 1024;
const WRITE_AHEAD_BYTES = 256 * 1024;

/** One stream of a JET session. Destroying it with a `JetRefusal` tells the peer that code. */
export class MultiplexedStream extends Duplex implements Connection {
  origin: Origin;
  /** Called when the service has reached its target. */
  onAccepted: (() => void) | undefined;
  readonly #stream: SessionStream;
  readonly #session: { carrier: Connection | undefined };
  #callback: Callback | undefined;
  #lateBreak: Error | undefined;

  constructor(stream: SessionStream, origin: Origin, session: { carrier: Connection | undefined }) {
    super({ allowHalfOpen: true, readableHighWaterMark: READ_AHEAD_BYTES, writableHighWaterMark: WRITE_AHEAD_BYTES });
    this.origin = origin;
    this.#stream = stream;
    this.#session = session;
    this.on('error', ignore);
    joinLending(this, { borrows: true });
    stream.events = new MultiplexedStream.#Events(this);
  }

  get hasCarrier(): boolean {
    return this.#session.carrier !== undefined;
  }

  /** Tells the opener that the target is reached. */
  accept(): void {
    this.#stream.accept();
  }

  override _read(): void {
    this.#stream.resume();
  }

  override _writev(chunks: { chunk: Buffer }[], callback: Callback): void {
    if (this.#lateBreak) return callback(this.#lateBreak);
    this.#callback = callback;
    withJoined(
      chunks.map(({ chunk }) => chunk),
      (bytes) => this.#stream.write(bytes),
    );
  }

  /** It finishes once the peer has everything, so a process that then exits has lost nothing. */
  override _final(callback: Callback): void {
    if (this.#lateBreak) return;
    this.#callback = callback;
    this.#stream.end();
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.#stream.reset(codeForPeer(error));
    this.#callBack(error);
    callback(error);
  }

  #callBack(error?: Error | null): void {
    const callback = this.#callback;
    this.#callback = undefined;
    callback?.(error);
  }

  // A class, since six closures would weigh more than the rest of an idle stream.
  static readonly #Events = class implements StreamEvents {
    readonly #owner: MultiplexedStream;

    constructor(owner: MultiplexedStream) {
      this.#owner = owner;
    }

    accepted(): void {
      this.#owner.onAccepted?.();
    }

    data(bytes: Lent): boolean {
      const owner = this.#owner;
      if (!offerLent(owner, bytes)) return owner.push(copyOf(bytes));
      // Node still waits for the push that answers its last `_read`, and will not ask again.
      if (!owner.readableFlowing) owner.once('resume', () => owner._read());
      return owner.readableFlowing === true;
    }

    end(): void {
      this.#owner.push(null);
    }

    written(): void {
      this.#owner.#callBack();
    }

    delivered(): void {
      this.#owner.#callBack();
    }

    broken(error: Error, afterEnd: boolean): void {
      const owner = this.#owner;
      const isWriting = owner.writableLength > 0;
      if (!afterEnd || owner.readableEnded || isWriting) return void owner.destroy(error);
      // The peer's whole reply is here, and the reader gets it before the error.
      owner.#lateBreak = error;
      owner.once('end', () => owner.destroy(error));
    }
  };
}

function codeForPeer(error: Error | null): string {
  if (error instanceof JetRefusal) return error.code;
  return codeOf(error)?.startsWith('TOO_MANY_') ? 'JET_BUSY' : '';
}

function ignore(): void {}
