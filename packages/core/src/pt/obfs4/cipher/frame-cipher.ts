import { At, kernel } from './kernel.ts';
import { SALSA20_STATE_BYTES } from './salsa20.ts';
import { CHAIN_BLOCK, chainState } from './siphash.ts';

export const TAG_BYTES = 16;
/** The box's key (32), the nonce's prefix (16), and the key (16) and IV (8) of the length masks. */
export const DIRECTION_KEY_BYTES = 72;

const POLY1305_KEY_BYTES = 32;
const NONCE_OFFSET = 24;
const SIGMA = Buffer.from('expand 32-byte k');
const HSALSA20_WORDS = [0, 5, 10, 15, 6, 7, 8, 9];

const { heap, keyStream, applyStream, authenticate, tagsEqual, nextBlock } = kernel;

/**
 * NaCl's secretbox (XSalsa20-Poly1305) and the length masks for one direction. It works in place in the kernel's
 * memory, between `enter` and `leave`. A box is its tag, then its text.
 */
export class FrameCipher {
  readonly #state: Buffer;
  #boxes = 0;

  constructor(key: Buffer) {
    // The nonce's first 16 bytes never change, so XSalsa20's subkey is derived once and not for each frame.
    const subkey = hsalsa20(key.subarray(0, 32), key.subarray(32, 48));
    this.#state = Buffer.concat([salsaState(subkey, Buffer.alloc(16)), chainState(key.subarray(48))]);
  }

  enter(): void {
    heap.set(this.#state, At.salsa);
  }

  leave(): void {
    heap.copy(this.#state, 0, At.salsa, At.salsa + this.#state.length);
  }

  nextMask(): number {
    nextBlock(At.chain);
    return heap.readUInt16BE(At.chain + CHAIN_BLOCK);
  }

  seal(box: number, textLength: number): void {
    this.#nextStream(textLength);
    applyStream(box + TAG_BYTES, At.stream + POLY1305_KEY_BYTES, textLength);
    authenticate(box, box + TAG_BYTES, textLength, At.stream);
  }

  /** False for a forgery, which is left encrypted. */
  open(box: number, textLength: number): boolean {
    this.#nextStream(textLength);
    authenticate(At.tag, box + TAG_BYTES, textLength, At.stream);
    if (!tagsEqual(At.tag, box)) return false;
    applyStream(box + TAG_BYTES, At.stream + POLY1305_KEY_BYTES, textLength);
    return true;
  }

  // The count starts at 1. It is exact up to 2^53, which no connection can reach.
  #nextStream(textLength: number): void {
    const count = ++this.#boxes;
    heap.writeUInt32BE(Math.floor(count / 2 ** 32), At.salsa + NONCE_OFFSET);
    heap.writeUInt32BE(count >>> 0, At.salsa + NONCE_OFFSET + 4);
    keyStream(At.salsa, At.stream, At.stream + POLY1305_KEY_BYTES + textLength);
  }
}

function salsaState(key: Buffer, input: Buffer): Buffer {
  const sigma = (word: number): Buffer => SIGMA.subarray(word * 4, word * 4 + 4);
  return Buffer.concat([sigma(0), key.subarray(0, 16), sigma(1), input, sigma(2), key.subarray(16), sigma(3)]);
}

/** HSalsa20 is eight words of a Salsa20 block, without the final addition of the input. */
function hsalsa20(key: Buffer, input: Buffer): Buffer {
  const state = salsaState(key, input);
  heap.set(state, At.salsa);
  keyStream(At.salsa, At.stream, At.stream + SALSA20_STATE_BYTES);
  const subkey = Buffer.alloc(32);
  HSALSA20_WORDS.forEach((word, index) => {
    subkey.writeInt32LE((heap.readInt32LE(At.stream + word * 4) - state.readInt32LE(word * 4)) | 0, index * 4);
  });
  return subkey;
}
