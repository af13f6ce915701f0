import { At, kernel } from './cipher/kernel.ts';
import { CHAIN_BLOCK, CHAIN_STATE_BYTES, chainState } from './cipher/siphash.ts';

export const SEED_BYTES = 24;

const liveState = kernel.heap.subarray(At.chain, At.chain + CHAIN_STATE_BYTES);

/**
 * Draws what Go's math/rand draws from obfs4's SipHash chain. A bridge's traffic shape comes from its seed this way,
 * so it stays the same when the bridge changes software.
 */
export class SeededRandom {
  readonly #state: Buffer;

  constructor(seed: Buffer) {
    this.#state = chainState(seed);
  }

  /** Go's `Intn`. */
  below(limit: number): number {
    const unbiasedEnd = 2 ** 31 - (2 ** 31 % limit);
    for (;;) {
      const value = this.#advance();
      if (value < unbiasedEnd) return value % limit;
    }
  }

  /** Go's `Float64`. */
  fraction(): number {
    const value = (this.#advance() * 2 ** 32 + this.#state.readUInt32BE(CHAIN_BLOCK + 4)) / 2 ** 63;
    return value < 1 ? value : this.fraction();
  }

  /** Go's `Perm`. */
  permutation(length: number): number[] {
    const values = Array<number>(length).fill(0);
    for (let next = 0; next < length; next++) {
      const place = this.below(next + 1);
      values[next] = values[place] ?? 0;
      values[place] = next;
    }
    return values;
  }

  /** Gives the top 31 of the new block's 63 bits. */
  #advance(): number {
    kernel.heap.set(this.#state, At.chain);
    kernel.nextBlock(At.chain);
    this.#state.set(liveState);
    return this.#state.readUInt32BE(CHAIN_BLOCK) & 0x7fff_ffff;
  }
}
