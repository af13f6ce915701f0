// Poly1305 (RFC 8439, section 2.5) on four limbs of 32 bits and a small fifth. Only the length steers a branch.
import { countUp, i32, i64, memory, v128, when } from '../../../wasm/assembler.ts';
import type { Code, Local, WasmFunction } from '../../../wasm/assembler.ts';

const LIMBS = [0, 1, 2, 3];

const low = (value: Code): Code => i64.and(value, i64.const(0xffff_ffff));
const high = (value: Code): Code => i64.shiftRight(value, 32);

/** What stands at 2^128, less its two low bits, comes round to the bottom times five, since 2^130 = 5 (mod p). */
const wrapped = (value: Code): Code => i64.mul(i64.shiftRight(value, 2), i64.const(5));

/** `(tag, message, length, key)`: writes the 16 bytes at `tag`. */
export const authenticate: WasmFunction = {
  parameters: 4,
  body(declare) {
    const [tag, message, length, key] = [declare('i32'), declare('i32'), declare('i32'), declare('i32')];
    const end = declare('i32');
    const limbs = (count: number): ((index: number) => Local) => {
      const locals = Array.from({ length: count }, () => declare('i64'));
      return (index) => locals[index] as Local;
    };
    const [r, wrappedR, h, product] = [limbs(4), limbs(4), limbs(5), limbs(5)];
    const carry = declare('i64');

    // Clamping clears the two low bits of r(1) to r(3), so wrapping them loses nothing. Those of r(0) stay on top.
    const factor = (limb: number, of: number): Code => (of <= limb ? r(limb - of) : wrappedR(limb - of + 4));
    const absorb = (block: Code, topBit: number): Code => [
      LIMBS.map((i) => h(i).set(i64.add(h(i), i64.load32(block, i * 4)))),
      h(4).set(i64.add(h(4), i64.const(topBit))),
      LIMBS.map((i) => product(i).set(i64.add(...[...LIMBS, 4].map((j) => i64.mul(h(j), factor(i, j)))))),
      product(4).set(i64.add(i64.mul(h(4), i64.and(r(0), i64.const(3))), high(product(3)))),
      product(3).set(low(product(3))),
      carry.set(wrapped(product(4))),
      LIMBS.map((i) => [carry.set(i64.add(carry, product(i))), h(i).set(low(carry)), carry.set(high(carry))]),
      h(4).set(i64.add(carry, i64.and(product(4), i64.const(3)))),
    ];

    const rest = i32.and(length, i32.const(15));
    return [
      LIMBS.map((i) => [
        r(i).set(i64.and(i64.load32(key, i * 4), i64.const(i === 0 ? 0x0fff_ffff : 0x0fff_fffc))),
        wrappedR(i).set(wrapped(r(i))),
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
      LIMBS.map((i) => carry.set(high(i64.add(carry, h(i))))),
      carry.set(wrapped(i64.add(carry, h(4)))),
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
