import { EventEmitter } from 'node:events';
import { WayleaveError, type Clock } from '@wayleave/core';
import { viewOf, withJoined, type Lent } from '@wayleave/core/internal';
import { decodeNotice, decodeStreamRequest, encodeMessage, SessionMachine } from '@wayleave/core/internal/jet-session';
import type { Carrier, Notice, SessionSettings, StreamRequest } from '@wayleave/core/internal/jet-session';
import type { Connection, Origin } from '../connection.ts';
import { lendReads, writeLent } from '../fast/index.ts';
import { closeWith } from '../handshake.ts';
import { MultiplexedStream } from './multiplexed-stream.ts';

const BATCH_BYTES = 128 * 1024;
/** A carrier is closed only when a newer one is answered, so unanswered ones need a limit. */
const MAX_CARRIERS = 4;

interface MultiplexerEvents {
  /** On the service's side. Its origin is the carrier's. */
  stream: [stream: MultiplexedStream, request: StreamRequest];
  notice: [notice: Notice];
  /** The peer has answered on this carrier. */
  carried: [connection: Connection];
  /** The carrier in use is slow to answer. */
  doubt: [];
  /** A carrier has broken, and there may be none left. */
  lost: [connection: Connection, cause: Error];
  idle: [];
  closed: [error: Error];
}

/** A JET session over real connections. Its owner finds the carriers, and knows who is at their other end. */
export class Multiplexer extends EventEmitter<MultiplexerEvents> {
  readonly machine: SessionMachine;
  /** Resolves once it has ended and its carriers have closed. */
  readonly done: Promise<void>;
  readonly #clock: Clock;
  /** The last is the one that sends. */
  readonly #carriers = new Map<Carrier, Connection>();
  #sending: Connection | undefined;
  #flushIsDue = false;
  #finish: (closing: Promise<void>) => void = () => {};

  constructor(settings: SessionSettings) {
    super();
    this.#clock = settings.clock;
    this.done = new Promise((resolve) => (this.#finish = resolve));
    this.machine = new SessionMachine(settings, {
      wake: () => this.#flushSoon(),
      stream: (stream, payload) => {
        const request = decodeStreamRequest(payload);
        this.emit('stream', new MultiplexedStream(stream, this.#sending?.origin ?? {}, this), request);
      },
      notice: (payload) => {
        const notice = decodeNotice(payload);
        if (notice) this.emit('notice', notice);
      },
      confirmed: (carrier) => this.#keepOnlyFrom(carrier),
      doubt: () => this.emit('doubt'),
      dead: () => this.#sending?.destroy(silent()),
      idle: () => this.emit('idle'),
      closed: (error) => this.#closed(error),
    });
  }

  /** The one in use. */
  get carrier(): Connection | undefined {
    return this.#sending;
  }

  /** The stream can be written to at once, and its first bytes travel with its opening. */
  open(request: StreamRequest, origin: Origin): MultiplexedStream {
    return new MultiplexedStream(this.machine.open(encodeMessage(request)), origin, this);
  }

  notify(notice: Notice): void {
    this.machine.notify(encodeMessage(notice));
  }

  /** Moves the session to this connection. The one before is closed once the peer has answered here. */
  attach(connection: Connection): void {
    if (this.machine.error) return void closeWith(connection, undefined, this.#clock);
    const unanswered = [...this.#carriers.keys()].find(({ confirmed }) => !confirmed);
    const carrier = this.machine.attach();
    this.#carriers.set(carrier, connection);
    this.#sending = connection;
    if (unanswered && this.#carriers.size > MAX_CARRIERS) this.#drop(unanswered, silent());
    const onGone = (): void => {
      if (!this.#carriers.has(carrier)) return;
      const cause = connection.errored ?? cut();
      this.#drop(carrier, cause);
      if (!this.machine.error) this.emit('lost', connection, cause);
    };
    const receive = (bytes: Lent): void => this.machine.receive(carrier, bytes);
    lendReads(connection, receive);
    connection.on('data', receive);
    connection
      .on('drain', () => this.#flushSoon())
      .on('end', onGone)
      .on('close', onGone)
      .resume();
    if (connection.destroyed || connection.readableEnded) process.nextTick(onGone);
  }

  /** Streams that are still open break with this error. */
  close(error: Error): Promise<void> {
    this.machine.close(error);
    return this.done;
  }

  #keepOnlyFrom(confirmed: Carrier): void {
    for (const [carrier, connection] of this.#carriers) {
      if (carrier === confirmed) return void this.emit('carried', connection);
      this.#drop(carrier, cut());
    }
  }

  #drop(carrier: Carrier, cause: Error): void {
    const connection = this.#carriers.get(carrier);
    this.#carriers.delete(carrier);
    this.#sending = [...this.#carriers.values()].at(-1);
    this.machine.detach(carrier, cause);
    if (connection) void closeWith(connection, undefined, this.#clock);
  }

  /** Waiting for the end of this turn puts every stream's news into one write. */
  #flushSoon(): void {
    if (this.#flushIsDue) return;
    this.#flushIsDue = true;
    setImmediate(this.#flush);
  }

  readonly #flush = (): void => {
    const connection = this.#sending;
    while (connection?.writable && !connection.writableNeedDrain && connection === this.#sending) {
      const frames = this.machine.take(BATCH_BYTES);
      // A writer that was called back may have closed the session meanwhile.
      if (frames.length === 0 || this.machine.error) break;
      withJoined(frames.map(viewOf), (bytes) => writeLent(connection, bytes));
    }
    this.#flushIsDue = false;
  };

  #closed(error: Error): void {
    const goodbye = Buffer.concat(this.machine.take(0).map(viewOf));
    const closing = [...this.#carriers.values()].map((each) => closeWith(each, goodbye, this.#clock));
    this.#carriers.clear();
    this.#sending = undefined;
    this.#finish(Promise.all(closing).then(() => {}));
    this.emit('closed', error);
  }
}

function cut(): WayleaveError {
  return new WayleaveError('CONNECTION_CUT', 'the connection was cut', { fault: 'network' });
}

function silent(): WayleaveError {
  return new WayleaveError('JET_CARRIER_SILENT', 'the other peer has stopped answering', { fault: 'network' });
}
