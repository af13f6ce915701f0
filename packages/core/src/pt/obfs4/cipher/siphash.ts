// SipHash-2-4 as obfs4 chains it. The hash is never reset, so block n is the hash of the IV and all earlier blocks.
// The obfs4 text calls this OFB, which it is not. Libraries offer no running state, and would take quadratic time.
import { i64, type Code, type WasmFunction } from '../../../wasm/assembler.ts';

/** The state is v0 to v3, the latest block, and the count of bytes hashed. */
export const CHAIN_STATE_BYTES = 48;
export const CHAIN_BLOCK = 32;
const CHAIN_COUNT = 40;

const INITIAL = Buffer.from('somepseudorandomlygeneratedbytes').swap64();

/** `seed` is 16 bytes of key, then 8 of IV. */
export function chainState(seed: Buffer): Buffer {
  const state = Buffer.alloc(CHAIN_STATE_BYTES);
  INITIAL.forEach((byte, index) => (state[index] = byte ^ seed.readUInt8(index % 16)));
  seed.copy(state, CHAIN_BLOCK, 16, 24);
  return state;
}

/** `(state)`: hashes the latest block in, and puts the digest so far in its place. */
export const nextBlock: WasmFunction = {
  parameters: 1,
  body(declare) {
    const state = declare('i32');
    const v = [declare('i64'), declare('i64'), declare('i64'), declare('i64')] as const;
    const [v0, v1, v2, v3] = v;
    const word = declare('i64');

    const mix = (sum: typeof v0, other: typeof v0, bits: number): Code => [
      sum.set(i64.add(sum, other)),
      other.set(i64.xor(i64.rotateLeft(other, bits), sum)),
    ];
    const round: Code = [
      [mix(v0, v1, 13), v0.set(i64.rotateLeft(v0, 32)), mix(v2, v3, 16)],
      [mix(v0, v3, 21), mix(v2, v1, 17), v2.set(i64.rotateLeft(v2, 32))],
    ];
    const compress = (value: Code): Code => [
      [word.set(value), v3.set(i64.xor(v3, word))],
      [round, round, v0.set(i64.xor(v0, word))],
    ];

    return [
      v.map((each, index) => each.set(i64.load(state, index * 8))),
      compress(i64.load(state, CHAIN_BLOCK)),
      v.map((each, index) => i64.store(state, index * 8, each)),
      i64.store(state, CHAIN_COUNT, i64.add(i64.load(state, CHAIN_COUNT), i64.const(8))),
      compress(i64.shiftLeft(i64.load(state, CHAIN_COUNT), 56)),
      v2.set(i64.xor(v2, i64.const(0xff))),
      [round, round, round, round],
      i64.store(state, CHAIN_BLOCK, i64.xor(...v)),
    ];
  },
};
