// The frames of a session. docs/jet-sessions.md gives the format.
import { ProtocolError } from '../../errors.ts';
import { giveBack, takeBlock, type Lent } from '../../lending.ts';

export const HEADER_BYTES = 8;
/** One whole read of a socket. */
export const MAX_DATA_BYTES = 256 * 1024;
const MAX_CODE_BYTES = 64;
const MAX_MESSAGE_BYTES = 4096;

/** Each frame's type, and the least and most that its payload holds. */
const FRAMES = {
  settings: [0x01, 8, 8],
  next: [0x02, 6, 6],
  ack: [0x03, 8, 8],
  ping: [0x04, 0, 0],
  close: [0x05, 0, MAX_CODE_BYTES],
  open: [0x10, 0, MAX_MESSAGE_BYTES],
  accept: [0x11, 0, 0],
  data: [0x12, 1, MAX_DATA_BYTES],
  end: [0x13, 0, 0],
  reset: [0x14, 0, MAX_CODE_BYTES],
  credit: [0x15, 4, 4],
  notice: [0x16, 0, MAX_MESSAGE_BYTES],
} as const;

export type FrameKind = keyof typeof FRAMES;

const KINDS = new Map<number, FrameKind>(Object.entries(FRAMES).map(([kind, [type]]) => [type, kind as FrameKind]));
const NOTHING = Buffer.alloc(0);

export interface Frame {
  kind: FrameKind;
  stream: number;
  payload: Lent;
}

/** Numbered frames belong to the session, and are sent until acknowledged. The others belong to one carrier. */
export function isNumbered(kind: FrameKind): boolean {
  return FRAMES[kind][0] >= FRAMES.open[0];
}

export function violation(what: string): ProtocolError {
  return new ProtocolError('JET_SESSION_VIOLATION', `the other peer broke the session's rules: ${what}`);
}

/** A frame whose payload the caller fills in, at the start of `memory` if that is given. */
export function blankFrame(kind: FrameKind, stream: number, length: number, memory?: Buffer): Buffer {
  const [type, least, most] = FRAMES[kind];
  if (length < least || length > most) throw new RangeError(`${length} bytes do not fit in the frame "${kind}"`);
  const frame = memory?.subarray(0, HEADER_BYTES + length) ?? Buffer.allocUnsafe(HEADER_BYTES + length);
  frame.writeUInt32BE(type * 2 ** 24 + length, 0);
  frame.writeUInt32BE(stream, 4);
  return frame;
}

export function encodeFrame(kind: FrameKind, stream = 0, payload: Uint8Array = NOTHING): Buffer {
  const frame = blankFrame(kind, stream, payload.length);
  frame.set(payload, HEADER_BYTES);
  return frame;
}

/** A frame of whole numbers, each given with its width in bytes. */
export function encodeNumbers(kind: FrameKind, stream: number, ...fields: [value: number, width: number][]): Buffer {
  const frame = blankFrame(kind, stream, FRAMES[kind][1]);
  let offset = HEADER_BYTES;
  for (const [value, width] of fields) {
    offset = frame.writeUIntBE(Math.max(0, Math.min(Math.round(value), 256 ** width - 1)), offset, width);
  }
  return frame;
}

export function encodeCode(kind: 'close' | 'reset', stream: number, code: string): Buffer {
  return encodeFrame(kind, stream, Buffer.from(code.slice(0, MAX_CODE_BYTES), 'latin1'));
}

/** Cuts a carrier's bytes into frames. It copies only those that span two reads. */
export class FrameReader {
  readonly #header = Buffer.alloc(HEADER_BYTES);
  #partial: { kind: FrameKind; stream: number; length: number; block: Buffer } | undefined;
  #filled = 0;

  read(chunk: Lent, onFrame: (frame: Frame) => void): void {
    for (let offset = 0; offset < chunk.length;) {
      const partial = this.#partial;
      const wanted = (partial?.length ?? HEADER_BYTES) - this.#filled;
      const copied = chunk.copy(partial?.block ?? this.#header, this.#filled, offset, offset + wanted);
      offset += copied;
      this.#filled += copied;
      if (copied < wanted) return;
      [this.#filled, this.#partial] = [0, undefined];
      if (partial) {
        onFrame({ kind: partial.kind, stream: partial.stream, payload: partial.block.subarray(0, partial.length) });
        giveBack(partial.block);
        continue;
      }
      const { kind, stream, length } = readHeader(this.#header);
      if (offset + length > chunk.length) this.#partial = { kind, stream, length, block: takeBlock(length) };
      else onFrame({ kind, stream, payload: chunk.subarray(offset, (offset += length)) });
    }
  }
}

function readHeader(header: Buffer): { kind: FrameKind; stream: number; length: number } {
  const kind = KINDS.get(header.readUInt8(0));
  if (!kind) throw violation('a frame of no known type');
  const length = header.readUIntBE(1, 3);
  if (length < FRAMES[kind][1] || length > FRAMES[kind][2]) throw violation(`"${kind}" with ${length} bytes`);
  return { kind, stream: header.readUInt32BE(4), length };
}
