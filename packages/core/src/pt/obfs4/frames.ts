// A frame is a masked length (2), then a secretbox: tag (16), packet type (1), payload length (2), payload, padding.
import { randomInt } from 'node:crypto';
import { ProtocolError } from '../../errors.ts';
import { FrameCipher, TAG_BYTES } from './cipher/frame-cipher.ts';
import { At, kernel, WORK_END } from './cipher/kernel.ts';
import { SEED_BYTES } from './seeded-random.ts';

const LENGTH_BYTES = 2;
const PACKET_HEADER_BYTES = 3;
export const MAX_FRAME_BYTES = 1448;
export const FRAME_OVERHEAD = LENGTH_BYTES + TAG_BYTES + PACKET_HEADER_BYTES;
export const MAX_PAYLOAD_BYTES = MAX_FRAME_BYTES - FRAME_OVERHEAD;
const MAX_BOX_BYTES = MAX_FRAME_BYTES - LENGTH_BYTES;

const PacketType = { payload: 0, seed: 1 } as const;

/** What goes through the kernel at once. The rest of its memory is for framing and padding. */
const BATCH_BYTES = 184 * MAX_PAYLOAD_BYTES;
const EMPTY = Buffer.alloc(0);
const { heap } = kernel;

/** The size of that much payload once framed, before padding. */
export function framedLength(payloadLength: number): number {
  return payloadLength + Math.ceil(payloadLength / MAX_PAYLOAD_BYTES) * FRAME_OVERHEAD;
}

/** The size of the empty frames that carry these amounts of padding. */
export function paddedLength(paddings: readonly number[]): number {
  return paddings.reduce((sum, padding) => sum + FRAME_OVERHEAD + padding, 0);
}

export class FrameEncoder {
  readonly #cipher: FrameCipher;

  constructor(key: Buffer) {
    this.#cipher = new FrameCipher(key);
  }

  /** Frames the payload, then adds an empty frame with each amount of padding. There may be two of those. */
  encode(payload: Buffer, paddings: readonly number[] = []): Buffer {
    return inBatches(payload, (batch, isLast) => this.#encodeBatch(batch, isLast ? paddings : []));
  }

  /** As `encode`, but the result is good only until anything of obfs4's is next used. */
  encodeBorrowed(payload: Buffer, paddings: readonly number[]): Buffer {
    return payload.length > BATCH_BYTES ? this.encode(payload, paddings) : this.#encodeBatch(payload, paddings);
  }

  encodeSeed(seed: Buffer): Buffer {
    this.#cipher.enter();
    heap.set(seed, At.work + FRAME_OVERHEAD);
    const end = this.#seal(At.work, PacketType.seed, seed.length, 0);
    this.#cipher.leave();
    return copyOut(At.work, end);
  }

  // The payload is put at the far end, and moves down frame by frame into its place.
  #encodeBatch(payload: Buffer, paddings: readonly number[]): Buffer {
    let frame: number = At.work;
    this.#cipher.enter();
    heap.set(payload, WORK_END - payload.length);
    for (let from = WORK_END - payload.length; from < WORK_END; from += MAX_PAYLOAD_BYTES) {
      const length = Math.min(MAX_PAYLOAD_BYTES, WORK_END - from);
      heap.copyWithin(frame + FRAME_OVERHEAD, from, from + length);
      frame = this.#seal(frame, PacketType.payload, length, 0);
    }
    for (const padding of paddings) {
      heap.fill(0, frame, frame + FRAME_OVERHEAD + padding);
      frame = this.#seal(frame, PacketType.payload, 0, padding);
    }
    this.#cipher.leave();
    return heap.subarray(At.work, frame);
  }

  /** Completes a frame whose payload and padding are in place, and gives its end. */
  #seal(frame: number, type: number, payloadLength: number, padding: number): number {
    const textLength = PACKET_HEADER_BYTES + payloadLength + padding;
    const text = frame + LENGTH_BYTES + TAG_BYTES;
    heap.writeUInt16BE((TAG_BYTES + textLength) ^ this.#cipher.nextMask(), frame);
    heap[text] = type;
    heap.writeUInt16BE(payloadLength, text + 1);
    this.#cipher.seal(frame + LENGTH_BYTES, textLength);
    return text + textLength;
  }
}

export class FrameDecoder {
  /** The latest seed that the peer sent for its traffic shape. */
  seed: Buffer | undefined;
  readonly #cipher: FrameCipher;
  #pending: Buffer = EMPTY;
  /** Of the box now arriving, once its length has been read. */
  #boxLength: number | undefined;
  #lengthWasForged = false;

  constructor(key: Buffer) {
    this.#cipher = new FrameCipher(key);
  }

  /** Gives the payload of every frame that the chunk completes. After it throws, the stream is lost. */
  decode(chunk: Buffer): Buffer {
    return inBatches(chunk, (batch) => this.#decodeBatch(batch));
  }

  /** As `decode`, but the result is good only until anything of obfs4's is next used. */
  decodeBorrowed(chunk: Buffer): Buffer {
    return chunk.length > BATCH_BYTES ? this.decode(chunk) : this.#decodeBatch(chunk);
  }

  /** Throws if the stream ended in mid-frame. */
  end(): void {
    if (this.#pending.length === 0 && this.#boxLength === undefined) return;
    throw new ProtocolError('OBFS4_TRUNCATED', 'the obfs4 stream was cut in mid-frame');
  }

  // Payloads move down over the framing before them, and so end up side by side.
  #decodeBatch(chunk: Buffer): Buffer {
    heap.set(this.#pending, At.work);
    heap.set(chunk, At.work + this.#pending.length);
    const end = At.work + this.#pending.length + chunk.length;
    let next: number = At.work;
    let payloadEnd: number = At.work;
    this.#cipher.enter();
    while (end - next >= (this.#boxLength ?? LENGTH_BYTES)) {
      if (this.#boxLength === undefined) {
        this.#boxLength = this.#unmask(heap.readUInt16BE(next));
        next += LENGTH_BYTES;
      } else {
        payloadEnd += this.#openPacket(next, this.#boxLength - TAG_BYTES, payloadEnd);
        next += this.#boxLength;
        this.#boxLength = undefined;
      }
    }
    this.#cipher.leave();
    this.#pending = copyOut(next, end);
    return heap.subarray(At.work, payloadEnd);
  }

  // Failing at once on an impossible length would tell whoever changed it something of its value (Albrecht, Paterson
  // and Watson's attack on SSH). So a random possible length is read first, and fails like any forgery.
  #unmask(masked: number): number {
    const length = masked ^ this.#cipher.nextMask();
    this.#lengthWasForged = length < TAG_BYTES || length > MAX_BOX_BYTES;
    return this.#lengthWasForged ? randomInt(TAG_BYTES, MAX_BOX_BYTES + 1) : length;
  }

  /** Moves the packet's payload to `to`, and gives its length. */
  #openPacket(box: number, textLength: number, to: number): number {
    if (!this.#cipher.open(box, textLength) || this.#lengthWasForged) {
      throw new ProtocolError('OBFS4_BAD_FRAME', 'an obfs4 frame was changed on the way');
    }
    const text = box + TAG_BYTES;
    const payload = text + PACKET_HEADER_BYTES;
    const length = heap.readUInt16BE(text + 1);
    if (PACKET_HEADER_BYTES + length > textLength) {
      throw new ProtocolError('OBFS4_BAD_PACKET', 'an obfs4 packet is longer than its frame');
    }
    if (heap[text] === PacketType.seed && length === SEED_BYTES) this.seed = copyOut(payload, payload + length);
    if (heap[text] !== PacketType.payload) return 0;
    heap.copyWithin(to, payload, payload + length);
    return length;
  }
}

function inBatches(input: Buffer, convert: (batch: Buffer, isLast: boolean) => Buffer): Buffer {
  const count = Math.max(1, Math.ceil(input.length / BATCH_BYTES));
  const outputs = Array.from({ length: count }, (_, index) => {
    return Buffer.from(convert(input.subarray(index * BATCH_BYTES, (index + 1) * BATCH_BYTES), index === count - 1));
  });
  return Buffer.concat(outputs);
}

function copyOut(start: number, end: number): Buffer {
  return start === end ? EMPTY : Buffer.from(heap.subarray(start, end));
}
