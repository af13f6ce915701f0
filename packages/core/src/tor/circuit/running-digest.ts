import { createHash } from 'node:crypto';
import { PAYLOAD_LENGTH } from '../constants.ts';
import { loadSha1Core, type Sha1Core } from './sha1-core.ts';

/** SHA-1 over everything so far, which every relay cell needs to be read off (6.1). */
export interface RunningDigest {
  /** Adds up to one payload and gives the digest's first four bytes. If they are not `onlyIf`, nothing is added. */
  add(bytes: Buffer, onlyIf?: number): number;
  value(): Buffer;
}

let core: Sha1Core | undefined;

export function createRunningDigest(seed: Buffer): RunningDigest {
  core ??= loadSha1Core();
  const digest = core ? new PlainStateDigest(core) : new LibraryDigest();
  digest.add(seed);
  return digest;
}

/** For a runtime without WebAssembly. The native objects that it makes for each cell cost more than the hashing. */
export class LibraryDigest implements RunningDigest {
  #hash = createHash('sha1');

  add(bytes: Buffer, onlyIf?: number): number {
    const next = this.#hash.copy().update(bytes);
    const tag = next.copy().digest().readUInt32BE();
    if (onlyIf === undefined || onlyIf === tag) this.#hash = next;
    return tag;
  }

  value(): Buffer {
    return this.#hash.copy().digest();
  }
}

const BLOCK = 64;
const INITIAL_WORDS = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0];

// Places in the core's memory. The chaining words and the unfinished block behind them are one digest's whole state.
const WORDS = 0;
const MESSAGE = 20;
const STATE_LENGTH = MESSAGE + BLOCK;
const RESULT = MESSAGE + 2 * BLOCK + PAYLOAD_LENGTH;

let workingState: Uint8Array | undefined;

/** Keeps its state as plain bytes, so that reading the digest off takes one more block and no allocation. */
export class PlainStateDigest implements RunningDigest {
  readonly #core: Sha1Core;
  readonly #state = new Uint8Array(STATE_LENGTH);
  #length = 0;

  constructor(sha1: Sha1Core) {
    this.#core = sha1;
    const view = new DataView(this.#state.buffer);
    INITIAL_WORDS.forEach((word, index) => view.setUint32(WORDS + 4 * index, word, true));
  }

  add(bytes: Buffer, onlyIf?: number): number {
    const { memory, view, compress } = this.#core;
    const length = this.#length + bytes.length;
    const unhashed = (this.#length % BLOCK) + bytes.length;
    const tail = unhashed % BLOCK;
    memory.set(this.#state, WORDS);
    memory.set(bytes, MESSAGE + unhashed - bytes.length);
    if (unhashed >= BLOCK) compress(WORDS, WORDS, MESSAGE, MESSAGE + unhashed - tail);
    memory.copyWithin(MESSAGE, MESSAGE + unhashed - tail, MESSAGE + unhashed);

    // FIPS 180-4, 5.1.1: a one bit, zeros, and the length in bits.
    const end = MESSAGE + (tail < BLOCK - 8 ? BLOCK : 2 * BLOCK);
    memory[MESSAGE + tail] = 0x80;
    memory.fill(0, MESSAGE + tail + 1, end - 8);
    view.setUint32(end - 8, length / 2 ** 29);
    view.setUint32(end - 4, length << 3);
    compress(WORDS, RESULT, MESSAGE, end);

    const tag = view.getUint32(RESULT, true);
    if (onlyIf !== undefined && onlyIf !== tag) return tag;
    this.#state.set((workingState ??= memory.subarray(WORDS, STATE_LENGTH)));
    this.#length = length;
    return tag;
  }

  value(): Buffer {
    this.add(Buffer.alloc(0));
    return Buffer.from(this.#core.memory.subarray(RESULT, RESULT + 20)).swap32();
  }
}
