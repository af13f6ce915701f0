// Poly1305 (RFC 8439, section 2.5) on three limbs of 32 bits and one of 34. Only the length steers a branch.
import { countUp, i32, i64, memory, v128, when } from '../../../wasm/assembler.ts';
import type { Code, Local, WasmFunction } from '../../../wasm/assembler.ts';

const LIMBS = [0, 1, 2, 3];
const LOW_LIMBS = [0, 1, 2];
const TOP_LIMB_BITS = 34;

const low = (value: Code, bits = 32): Code => i64.and(value, i64.const(2 ** bits - 1));
const high = (value: Code): Code => i64.shiftRight(value, 32);

/** What is left after that many bits stands at 2^130, and comes round to the bottom, since 2^130 = 5 (mod p). */
const wrapped = (value: Code, bits: number): Code => i64.mul(i64.shiftRight(value, bits), i64.const(5));

/** `(tag, message, length, key)`: writes the 16 bytes at `tag`. */
export const authenticate: WasmFunction = {
  parameters: 4,
  body(declare) {
    const [tag, message, length, key] = [declare('i32'), declare('i32'), declare('i32'), declare('i32')];
    const [end, carry] = [declare('i32'), declare('i64')];
    const limbs = (): ((index: number) => Local) => {
      const locals = LIMBS.map(() => declare('i64'));
      return (index) => locals[index] as Local;
    };
    const [r, wrappedR, h, product] = [limbs(), limbs(), limbs(), limbs()];

    // Clamping clears the two low bits of r(1) to r(3), so wrapping them loses nothing.
    const factor = (limb: number, of: number): Code => (of <= limb ? r(limb - of) : wrappedR(limb - of + 4));
    // With the block added, a low limb is under 2 * 2^32 and the top one under 7 * 2^32. r(0) is under 2^28 and a
    // wrapped factor under 1.25 * 2^28. So a sum of products stays under 15.75 * 2^60, which fits.
    const absorb = (block: Code, topBit: number): Code => [
      LIMBS.map((i) => h(i).set(i64.add(h(i), i64.load32(block, i * 4)))),
      h(3).set(i64.add(h(3), i64.const(topBit * 2 ** 32))),
      LIMBS.map((i) => product(i).set(i64.add(...LIMBS.map((j) => i64.mul(h(j), factor(i, j)))))),
      carry.set(wrapped(product(3), TOP_LIMB_BITS)),
      LOW_LIMBS.map((i) => [carry.set(i64.add(carry, product(i))), h(i).set(low(carry)), carry.set(high(carry))]),
      h(3).set(i64.add(carry, low(product(3), TOP_LIMB_BITS))),
    ];

    const rest = i32.and(length, i32.const(15));
    return [
      LIMBS.map((i) => [
        r(i).set(i64.and(i64.load32(key, i * 4), i64.const(i === 0 ? 0x0fff_ffff : 0x0fff_fffc))),
        wrappedR(i).set(wrapped(r(i), 2)),
      ]),
      end.set(i32.sub(i32.add(message, length), rest)),
      countUp(message, end, 16, absorb(message, 1)),
      // A last short block is padded where the tag will go.
      when(
        rest,
        v128.store(tag, 0, v128.const(0, 0, 0, 0)),
        memory.copy(tag, message, rest),
        i32.store8(i32.add(tag, rest), 0, i32.const(1)),
        absorb(tag, 0),
      ),
      // h + 5 reaches 2^130 just when h is p or more, and subtracting p then adds 5 to the low 128 bits.
      carry.set(i64.const(5)),
      LOW_LIMBS.map((i) => carry.set(high(i64.add(carry, h(i))))),
      carry.set(wrapped(i64.add(carry, h(3)), TOP_LIMB_BITS)),
      LIMBS.map((i) => [
        carry.set(i64.add(carry, h(i), i64.load32(key, 16 + i * 4))),
        i64.store32(tag, i * 4, carry),
        carry.set(high(carry)),
      ]),
    ];
  },
};

/** `(a, b)`: whether two tags are equal, in constant time. */
export const tagsEqual: WasmFunction = {
  parameters: 2,
  returns: true,
  body(declare) {
    const [a, b] = [declare('i32'), declare('i32')];
    return i64.isZero(i64.or(...[0, 8].map((offset) => i64.xor(i64.load(a, offset), i64.load(b, offset)))));
  },
};
