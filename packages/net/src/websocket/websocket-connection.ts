import { every, ProtocolError, WayleaveError, type Clock, type Timer } from '@wayleave/core';
import type { HeaderFields } from '@wayleave/core/http';
import { copyOf, giveBack, takeBlock, type Lent } from '@wayleave/core/internal';
import type { Connection } from '../connection.ts';
import { closeWith } from '../handshake.ts';
import { LayeredConnection } from '../layered-connection.ts';
import { Linger } from '../linger.ts';
import { systemClock } from '../system-clock.ts';
import { FrameReader } from './frame-reader.ts';
import {
  lendFrame,
  MAX_HEADER_BYTES,
  MAX_SENT_PAYLOAD_BYTES,
  Opcode,
  splitIntoPayloads,
  type Masking,
} from './frames.ts';

/** RFC 6455, section 7.4.1: a normal closure, and a Close that gives no code. */
const CLEAN_CLOSE_CODES = new Set([1000, 1005]);
const NORMAL_CLOSURE = Buffer.from([0x03, 0xe8]);

const MAX_RECEIVED_MESSAGE_BYTES = 1024 * 1024;
/** Some implementations take no more. */
const MAX_MESSAGE_BYTES_TO_OTHERS = 64 * 1024;
const SILENT_INTERVALS_ALLOWED = 2;
/** Frames without data that a peer may send. Its allowance is saved up, since pings pile up while we are not reading. */
const EMPTY_FRAMES_AT_FIRST = 1000;
const EMPTY_FRAMES_PER_SECOND = 100;
const LINGER_MS = { client: 5000, server: 500 };

export interface WebSocketOptions {
  clock?: Clock | undefined;
  /** A longer message from the peer breaks the connection. The default is 1 MiB. */
  maxMessageBytes?: number | undefined;
  /**
   * A peer that is silent for two whole intervals is dead. The default is 15 s, and 0 sends no pings. Two of our ends
   * use the shorter of theirs.
   */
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
  readonly #reader: FrameReader;
  readonly #pinger: Timer | undefined;
  readonly #linger: Linger;
  readonly #startedAt: number;
  #givesWay = false;
  #silentIntervals = 0;
  #endReceived = false;
  #endSent = false;
  #closeReceived = false;
  #closeSent = false;
  #onClosed: Callback | undefined;

  constructor(below: Connection, agreement: Agreement, options: WebSocketOptions) {
    super(below, { borrows: true });
    const { side, halfClose, pingIntervalMs, peerHeaders } = agreement;
    const { clock = systemClock } = options;
    this.peerHeaders = peerHeaders;
    this.#masking = side === 'server' ? 'none' : options.zeroMask ? 'zeros' : 'random';
    this.#halfClose = halfClose;
    this.#keepsMessages = options.messages ?? false;
    this.#lingerMs = options.lingerMs ?? LINGER_MS[side];
    this.#clock = clock;
    this.#linger = new Linger(clock);
    this.#startedAt = clock.now();
    this.#reader = new FrameReader({
      isServer: side === 'server',
      maxMessageBytes: options.maxMessageBytes ?? MAX_RECEIVED_MESSAGE_BYTES,
      keepsMessages: this.#keepsMessages,
      halfClose,
    });
    if (pingIntervalMs > 0) this.#pinger = every(clock, pingIntervalMs, () => this.#checkPeer(pingIntervalMs));
  }

  protected receive(chunk: Buffer): void {
    this.#silentIntervals = 0;
    if (this.#closeReceived) return;
    const reader = this.#reader;
    const { messages, bytes, ping, unread } = reader.read(chunk);
    if (reader.emptyFrames > EMPTY_FRAMES_AT_FIRST) this.#limitEmptyFrames();
    if (ping) this.#sendControl(Opcode.pong, [ping]);
    if (messages.length + bytes.length > 0) this.#linger.heard();
    if (this.#keepsMessages) for (const message of messages) this.deliver(message);
    else if (messages.length > 0) this.deliver(Buffer.concat([...messages, copyOf(bytes)]));
    else if (bytes.length > 0) this.deliverBorrowed(bytes);
    if (reader.ended && !this.#endReceived) this.#onEnd();
    if (reader.closeCode !== undefined) this.#onClose(reader.closeCode);
    if (unread) this.#giveWay(unread);
  }

  override _read(): void {
    if (!this.#givesWay) super._read();
  }

  protected override receiveEnd(): void {
    if (this.#closeReceived) return;
    // Many servers hang up on our Close without sending their own.
    if (this.#closeSent && !this.#halfClose && !this.#reader.inMidFrame) return this.#onClose(1000);
    throw new WayleaveError('CONNECTION_CUT', 'the WebSocket was cut', { fault: 'network' });
  }

  protected override receiveBreak(error: Error): void {
    if (!this.#closeReceived) this.destroy(error);
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, callback: Callback): void {
    this._writev([{ chunk }], callback);
  }

  override _writev(writes: { chunk: Buffer }[], callback: Callback): void {
    const chunks = writes.map(({ chunk }) => chunk).filter(({ length }) => length > 0);
    const limit = this.#halfClose ? MAX_SENT_PAYLOAD_BYTES : MAX_MESSAGE_BYTES_TO_OTHERS;
    const opcode = this.#keepsMessages ? Opcode.text : Opcode.binary;
    const payloads = this.#keepsMessages ? chunks.map((chunk) => [chunk]) : splitIntoPayloads(chunks, limit);
    const [first] = payloads;
    if (payloads.length > 1) this.#sendTogether(opcode, payloads, callback);
    else if (first) this.#send(opcode, first, callback);
    else callback();
  }

  /** TLS takes only one write at a time without a fresh copy. */
  #sendTogether(opcode: number, payloads: Buffer[][], callback: Callback): void {
    const bytes = payloads.flat().reduce((sum, { length }) => sum + length, 0);
    const block = takeBlock(bytes + payloads.length * MAX_HEADER_BYTES);
    let at = 0;
    for (const payload of payloads) lendFrame(opcode, payload, this.#masking, (frame) => (at += frame.copy(block, at)));
    this.sendBorrowed(block.subarray(0, at), callback);
    giveBack(block);
  }

  // Whichever direction ends last waits for the peer's Close. Closing the socket sooner would turn one of the peer's
  // pings into a reset, and that throws away what it has not read yet.
  override _final(callback: Callback): void {
    this.#endSent = true;
    if (this.#halfClose) this.#send(Opcode.binary, []);
    if (this.#endReceived) {
      this.#onClosed = callback;
      return this.#sendClose();
    }
    if (!this.#halfClose) this.#closeWhenQuiet();
    callback();
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.#pinger?.cancel();
    this.#linger.cancel();
    if (error || !this.#closeSent || !this.#closeReceived) return super._destroy(error, callback);
    // The layers below have goodbyes of their own, and a relay between would take a missing one for a break.
    void closeWith(this.below, undefined, this.#clock).then(() => callback(null));
  }

  #limitEmptyFrames(): void {
    const seconds = (this.#clock.now() - this.#startedAt) / 1000;
    if (this.#reader.emptyFrames <= EMPTY_FRAMES_AT_FIRST + seconds * EMPTY_FRAMES_PER_SECOND) return;
    throw new ProtocolError('WEBSOCKET_FLOOD', 'the other end sends too many WebSocket frames without data');
  }

  #giveWay(unread: Lent): void {
    this.#givesWay = true;
    this.below.pause().unshift(copyOf(unread));
    setImmediate(() => {
      this.#givesWay = false;
      if (this.#endReceived || this.readableLength < this.readableHighWaterMark) this.below.resume();
    });
  }

  #onEnd(): void {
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
    if (this.#endReceived || this.#closeSent) this.#finishClosing();
    else this.#onEnd();
  }

  #closeWhenQuiet(): void {
    if (this.#lingerMs === 0) return this.#sendClose();
    const isBusy = (): boolean => this.below.isPaused() || this.below.writableLength > 0;
    this.#linger.start(this.#lingerMs, isBusy, () => this.#sendClose());
  }

  #sendClose(): void {
    this.#linger.cancel();
    this.#closeSent = true;
    this.#silentIntervals = 0;
    if (this.below.writable) this.#send(Opcode.close, [NORMAL_CLOSURE]);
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
    if (++this.#silentIntervals <= SILENT_INTERVALS_ALLOWED) return this.#sendControl(Opcode.ping, []);
    const seconds = (SILENT_INTERVALS_ALLOWED * intervalMs) / 1000;
    this.destroy(new WayleaveError('PEER_SILENT', `the other end was silent for ${seconds} s`, { fault: 'network' }));
  }

  /** Left out while data is queued: that shows life as well, and a flood of pings must not grow the queue. */
  #sendControl(opcode: number, payload: Buffer[]): void {
    if (this.#closeSent || !this.below.writable || this.below.writableNeedDrain) return;
    this.#send(opcode, payload);
  }

  #send(opcode: number, payload: Buffer[], callback: Callback = () => {}): void {
    lendFrame(opcode, payload, this.#masking, (frame) => this.sendBorrowed(frame, callback));
  }
}
