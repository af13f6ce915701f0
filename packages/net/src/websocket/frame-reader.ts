import { ProtocolError } from '@wayleave/core';
import type { Lent } from '@wayleave/core/internal';
import { MAX_HEADER_BYTES, messageDecoder, Opcode, unmaskInPlace } from './frames.ts';

// RFC 6455, section 5.2.
const FINAL = 0x80;
const MASKED = 0x80;
const LENGTH_IN_16_BITS = 126;
const LENGTH_IN_64_BITS = 127;

/** A frame costs as much as kilobytes of payload do, so a run of tiny ones has to give way to other connections. */
const FRAMES_PER_TURN = 256;

export interface FrameReaderOptions {
  isServer: boolean;
  maxMessageBytes: number;
  /** Gives only whole messages. */
  keepsMessages: boolean;
  /** An empty message is the end of the data. */
  halfClose: boolean;
}

/** What one read held, in this order. */
export interface Reading {
  messages: Buffer[];
  bytes: Lent;
  ping: Buffer | undefined;
  /** What has to wait until other connections have had a turn. */
  unread: Lent | undefined;
}

/**
 * Takes a WebSocket's reads apart. `ws` would gather each message into a new buffer, which costs more than all else a
 * relay does. So the payload of a plain binary frame is left where it lies, and every other frame goes to `ws`.
 */
export class FrameReader {
  ended = false;
  /** Pings, pongs and empty frames so far, less one for each frame of data. */
  emptyFrames = 0;
  closeCode: number | undefined;
  readonly #options: FrameReaderOptions;
  readonly #decode: (bytes: Buffer) => void;
  readonly #header = Buffer.alloc(MAX_HEADER_BYTES);
  #headerLength = 0;
  #framesThisTurn = 0;
  #remaining = 0;
  #isPlain = false;
  #inFragments = false;
  #mask = 0;
  #message: Buffer | undefined;
  #ping: Buffer | undefined;

  constructor(options: FrameReaderOptions) {
    this.#options = options;
    this.#decode = messageDecoder(options.isServer, options.maxMessageBytes, {
      message: (payload) => (this.#message = payload),
      ping: (payload) => (this.#ping = payload),
      close: (code) => (this.closeCode = code),
    });
  }

  get inMidFrame(): boolean {
    return this.#remaining > 0;
  }

  /** Unmasks the read and moves its payloads together, in place. It keeps no view of it. */
  read(read: Buffer): Reading {
    const messages: Buffer[] = [];
    let [at, start, end] = [0, 0, 0];
    let unread: Lent | undefined;
    while (at < read.length && this.closeCode === undefined) {
      if (this.#framesThisTurn > FRAMES_PER_TURN) {
        this.#framesThisTurn = 0;
        unread = read.subarray(at);
        break;
      }
      if (this.#remaining === 0) {
        this.#takeHeaderByte(read[at++] ?? 0);
      } else {
        const piece = read.subarray(at, at + this.#remaining);
        this.#remaining -= piece.length;
        if (this.#isPlain) {
          this.#unmask(piece);
          if (start === end) start = end = at;
          else read.copyWithin(end, at, at + piece.length);
          end += piece.length;
        } else {
          // Not from Buffer's pool, where each byte that `ws` keeps would keep 8 KiB.
          this.#decode(Buffer.from(new Uint8Array(piece).buffer));
        }
        at += piece.length;
      }
      const message = this.#takeMessage();
      if (!message) continue;
      if (start < end) messages.push(Buffer.from(read.subarray(start, end)));
      messages.push(message);
      start = end;
    }
    const ping = this.#ping;
    this.#ping = undefined;
    return { messages, bytes: read.subarray(start, end), ping, unread };
  }

  #takeHeaderByte(byte: number): void {
    const header = this.#header;
    header[this.#headerLength++] = byte;
    const first = header.readUInt8(0);
    const second = header.readUInt8(1);
    const shortLength = second & ~MASKED;
    const masked = (second & MASKED) !== 0;
    const maskAt = shortLength === LENGTH_IN_64_BITS ? 10 : shortLength === LENGTH_IN_16_BITS ? 4 : 2;
    const headerLength = maskAt + (masked ? 4 : 0);
    if (this.#headerLength < headerLength) return;

    this.#headerLength = 0;
    this.#mask = masked ? header.readInt32BE(maskAt) : 0;
    this.#remaining =
      maskAt === 10 ? Number(header.readBigUInt64BE(2)) : maskAt === 4 ? header.readUInt16BE(2) : shortLength;
    const isControl = (first & Opcode.close) !== 0;
    this.#framesThisTurn++;
    this.emptyFrames += isControl || this.#remaining === 0 ? 1 : -1;
    const { isServer, maxMessageBytes, keepsMessages } = this.#options;
    const isWhole = first === (FINAL | Opcode.binary) && !this.#inFragments && masked === isServer;
    this.#isPlain = isWhole && !keepsMessages && this.#remaining > 0 && this.#remaining <= maxMessageBytes;
    if (this.#isPlain) return this.#requireOpen();
    if (!isControl) this.#inFragments = (first & FINAL) === 0;
    this.#decode(Buffer.from(header.subarray(0, headerLength)));
  }

  #unmask(piece: Buffer): void {
    if (this.#mask === 0) return;
    unmaskInPlace(piece, this.#mask);
    const turn = (piece.length % 4) * 8;
    if (turn > 0) this.#mask = (this.#mask << turn) | (this.#mask >>> (32 - turn));
  }

  #takeMessage(): Buffer | undefined {
    const message = this.#message;
    if (!message) return undefined;
    this.#message = undefined;
    this.#requireOpen();
    if (message.length > 0) return message;
    this.ended = this.#options.halfClose;
    return undefined;
  }

  #requireOpen(): void {
    if (this.ended) throw new ProtocolError('WEBSOCKET_BAD_FRAME', 'WebSocket data came after its end');
  }
}
