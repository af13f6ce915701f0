import { every, ProtocolError, WayleaveError, type Clock, type Timer } from '@wayleave/core';
import type { HeaderFields } from '@wayleave/core/http';
import type { Connection } from '../connection.ts';
import { closeWith } from '../handshake.ts';
import { LayeredConnection } from '../layered-connection.ts';
import { systemClock } from '../system-clock.ts';
import { encodeFrame, frameDecoder, Opcode, type Masking } from './frames.ts';

/** RFC 6455, section 7.4.1: a normal closure, and a Close that gives no code. */
const CLEAN_CLOSE_CODES = new Set([1000, 1005]);
const NORMAL_CLOSURE = Buffer.from([0x03, 0xe8]);
const EMPTY = Buffer.alloc(0);

const MAX_RECEIVED_MESSAGE_BYTES = 1024 * 1024;
const MAX_SENT_MESSAGE_BYTES = 128 * 1024;
const SILENT_INTERVALS_ALLOWED = 2;
const LINGER_MS = { client: 5000, server: 500 };

export interface WebSocketOptions {
  clock?: Clock | undefined;
  /** A longer message from the peer breaks the connection. The default is 1 MiB. */
  maxMessageBytes?: number | undefined;
  /** A peer that is silent for two whole intervals is dead. The default is 15 s; 0 sends no pings. Two of our ends use the shorter of theirs. */
  pingIntervalMs?: number | undefined;
  /** False leaves out the header by which two of our ends agree that an empty message is a half-close. */
  halfClose?: boolean | undefined;
  /**
   * Without that agreement `end()` has to send Close, after which most peers cannot reply. So it waits until the peer
   * has sent nothing for this long. The default is 5 s on a client and 0.5 s on a server.
   */
  lingerMs?: number | undefined;
  /** Each write is one text message, and each `data` event one message. */
  messages?: boolean | undefined;
  /** Spares a client the masking. That protects HTTP intermediaries, so it is only for a path that has none. */
  zeroMask?: boolean | undefined;
}

export interface Agreement {
  side: 'client' | 'server';
  halfClose: boolean;
  pingIntervalMs: number;
  peerHeaders: HeaderFields;
}

type Callback = (error?: Error | null) => void;

/** A WebSocket as a byte stream. Text and binary messages both count, and only a normal Close is a clean end. */
export class WebSocketConnection extends LayeredConnection {
  /** From the peer's half of the upgrade. */
  readonly peerHeaders: HeaderFields;
  readonly #masking: Masking;
  readonly #halfClose: boolean;
  readonly #keepsMessages: boolean;
  readonly #lingerMs: number;
  readonly #clock: Clock;
  readonly #decode: (read: Buffer) => void;
  readonly #pinger: Timer | undefined;
  #linger: Timer | undefined;
  #batch: Buffer[] = [];
  #silentIntervals = 0;
  #dataSinceLinger = false;
  #endReceived = false;
  #endSent = false;
  #closeReceived = false;
  #closeSent = false;
  #onClosed: Callback | undefined;

  constructor(below: Connection, agreement: Agreement, options: WebSocketOptions) {
    super(below);
    const { side, halfClose, pingIntervalMs, peerHeaders } = agreement;
    const { clock = systemClock } = options;
    this.peerHeaders = peerHeaders;
    this.#masking = side === 'server' ? 'none' : options.zeroMask ? 'zeros' : 'random';
    this.#halfClose = halfClose;
    this.#keepsMessages = options.messages ?? false;
    this.#lingerMs = options.lingerMs ?? LINGER_MS[side];
    this.#clock = clock;
    this.#decode = frameDecoder(side === 'server', options.maxMessageBytes ?? MAX_RECEIVED_MESSAGE_BYTES, {
      message: (payload) => this.#onMessage(payload),
      ping: (payload) => this.#sendControl(Opcode.pong, payload),
      close: (code) => this.#onClose(code),
    });
    if (pingIntervalMs > 0) this.#pinger = every(clock, pingIntervalMs, () => this.#checkPeer(pingIntervalMs));
  }

  protected receive(chunk: Buffer): void {
    this.#silentIntervals = 0;
    this.#decode(chunk);
    this.#flush();
  }

  protected override receiveEnd(): void {
    if (this.#closeReceived) return;
    // Many servers hang up on our Close without sending their own.
    if (this.#closeSent && !this.#halfClose) return this.#onClose(1000);
    throw new WayleaveError('CONNECTION_CUT', 'the WebSocket was cut', { fault: 'network' });
  }

  protected override receiveBreak(error: Error): void {
    if (!this.#closeReceived) this.destroy(error);
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, callback: Callback): void {
    if (this.#keepsMessages) return this.#send(encodeFrame(Opcode.text, chunk, this.#masking), callback);
    const pieces: Buffer[] = [];
    for (let start = 0; start < chunk.length; start += MAX_SENT_MESSAGE_BYTES) {
      pieces.push(...encodeFrame(Opcode.binary, chunk.subarray(start, start + MAX_SENT_MESSAGE_BYTES), this.#masking));
    }
    this.#send(pieces, callback);
  }

  override _writev(writes: { chunk: Buffer }[], callback: Callback): void {
    const chunks = writes.map(({ chunk }) => chunk);
    if (!this.#keepsMessages) return this._write(Buffer.concat(chunks), 'binary', callback);
    this.#send(
      chunks.flatMap((chunk) => encodeFrame(Opcode.text, chunk, this.#masking)),
      callback,
    );
  }

  // Whichever direction ends last waits for the peer's Close. Closing the socket sooner would turn one of the peer's
  // pings into a reset, and that throws away what it has not read yet.
  override _final(callback: Callback): void {
    this.#endSent = true;
    if (this.#halfClose) this.#send(encodeFrame(Opcode.binary, EMPTY, this.#masking));
    if (this.#endReceived) {
      this.#onClosed = callback;
      return this.#sendClose();
    }
    if (!this.#halfClose) this.#closeWhenQuiet();
    callback();
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.#pinger?.cancel();
    this.#linger?.cancel();
    if (error || !this.#closeSent || !this.#closeReceived) return super._destroy(error, callback);
    // The layers below have goodbyes of their own, and a relay between would take a missing one for a break.
    void closeWith(this.below, undefined, this.#clock).then(() => callback(null));
  }

  #onMessage(payload: Buffer): void {
    if (this.#endReceived) throw new ProtocolError('WEBSOCKET_BAD_FRAME', 'WebSocket data came after its end');
    if (payload.length > 0) {
      this.#dataSinceLinger = true;
      if (this.#keepsMessages) this.deliver(payload);
      else this.#batch.push(payload);
    } else if (this.#halfClose) {
      this.#onEnd();
    }
  }

  #flush(): void {
    const [first, second] = this.#batch;
    if (!first) return;
    const payload = second ? Buffer.concat(this.#batch) : first;
    this.#batch = [];
    this.deliver(payload);
  }

  #onEnd(): void {
    this.#flush();
    this.#endReceived = true;
    this.below.resume();
    if (this.#endSent) this.#sendClose();
    else this.push(null);
  }

  #onClose(code: number): void {
    if (!CLEAN_CLOSE_CODES.has(code) || (this.#halfClose && !this.#endReceived)) {
      throw new WayleaveError('CONNECTION_CUT', `the WebSocket was closed with code ${code}`, { fault: 'network' });
    }
    this.#closeReceived = true;
    if (this.#endReceived) this.#finishClosing();
    else if (this.#closeSent) {
      this.#flush();
      this.#finishClosing();
    } else this.#onEnd();
  }

  #closeWhenQuiet(): void {
    if (this.#lingerMs === 0) return this.#sendClose();
    this.#dataSinceLinger = false;
    this.#linger = this.#clock.after(this.#lingerMs, () => {
      if (this.#dataSinceLinger || this.below.isPaused() || this.below.writableLength > 0) this.#closeWhenQuiet();
      else this.#sendClose();
    });
  }

  #sendClose(): void {
    this.#linger?.cancel();
    this.#closeSent = true;
    this.#silentIntervals = 0;
    if (this.below.writable) this.#send(encodeFrame(Opcode.close, NORMAL_CLOSURE, this.#masking));
    this.#finishClosing();
  }

  #finishClosing(): void {
    if (!this.#closeSent || !this.#closeReceived) return;
    this.#pinger?.cancel();
    const done = (): void => (this.#onClosed ? this.#onClosed() : void this.push(null));
    if (this.below.writable) this.below.end(done);
    else done();
  }

  #checkPeer(intervalMs: number): void {
    // Our own ends ping even while they do not read. Others can only answer, and not while our ping is stuck behind data.
    const cannotHear = this.below.isPaused() || (!this.#halfClose && this.below.writableLength > 0);
    if (cannotHear || this.#closeReceived) this.#silentIntervals = 0;
    if (++this.#silentIntervals <= SILENT_INTERVALS_ALLOWED) return this.#sendControl(Opcode.ping, EMPTY);
    const seconds = (SILENT_INTERVALS_ALLOWED * intervalMs) / 1000;
    this.destroy(new WayleaveError('PEER_SILENT', `the other end was silent for ${seconds} s`, { fault: 'network' }));
  }

  /** Left out while data is queued: that shows life as well, and a flood of pings must not grow the queue. */
  #sendControl(opcode: number, payload: Buffer): void {
    if (this.#closeSent || !this.below.writable || this.below.writableNeedDrain) return;
    this.#send(encodeFrame(opcode, payload, this.#masking));
  }

  #send(pieces: Buffer[], callback?: Callback): void {
    const last = pieces.pop();
    if (!last) return callback?.();
    this.below.cork();
    for (const piece of pieces) this.below.write(piece);
    this.below.write(last, callback && ((error) => callback(error && (this.below.errored ?? error))));
    this.below.uncork();
  }
}
