import { ProtocolError } from './errors.ts';

/** A cursor over one whole message. Reading past its end is the sender's fault, and throws `code`. */
export class ByteReader {
  offset = 0;
  readonly #bytes: Buffer;
  readonly #code: string;
  readonly #what: string;

  constructor(bytes: Buffer, code: string, what: string) {
    this.#bytes = bytes;
    this.#code = code;
    this.#what = what;
  }

  get remaining(): number {
    return this.#bytes.length - this.offset;
  }

  u8(): number {
    return this.#bytes.readUInt8(this.#advance(1));
  }

  u16be(): number {
    return this.#bytes.readUInt16BE(this.#advance(2));
  }

  u16le(): number {
    return this.#bytes.readUInt16LE(this.#advance(2));
  }

  u32be(): number {
    return this.#bytes.readUInt32BE(this.#advance(4));
  }

  u32le(): number {
    return this.#bytes.readUInt32LE(this.#advance(4));
  }

  /** A view, not a copy. */
  take(length: number): Buffer {
    return this.#bytes.subarray(this.#advance(length), this.offset);
  }

  rest(): Buffer {
    return this.take(this.remaining);
  }

  #advance(length: number): number {
    if (length < 0 || length > this.remaining) throw new ProtocolError(this.#code, `${this.#what} is cut short`);
    this.offset += length;
    return this.offset - length;
  }
}
