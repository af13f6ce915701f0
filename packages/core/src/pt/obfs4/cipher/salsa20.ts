// Salsa20/20 (Bernstein, "Salsa20 specification"), four blocks at a time: lane n of every vector belongs to block n.
import { countUp, i32, v128, type Code, type Local, type WasmFunction } from '../../../wasm/assembler.ts';

export const SALSA20_STATE_BYTES = 64;
/** The key stream is made in multiples of this. */
const SALSA20_STRIDE = 256;

const BLOCK_COUNTER_WORD = 8;
const WORDS = Array.from({ length: 16 }, (_, word) => word);
const ROTATIONS = [7, 9, 13, 18];
// prettier-ignore
const COLUMNS = [[0, 4, 8, 12], [5, 9, 13, 1], [10, 14, 2, 6], [15, 3, 7, 11]];
// prettier-ignore
const ROWS = [[0, 1, 2, 3], [5, 6, 7, 4], [10, 11, 8, 9], [15, 12, 13, 14]];

/**
 * `(state, output, end)`: fills `output` with key stream up to `end`, from the block that the state names. A round is
 * done for all the blocks before the next begins, in the output itself: one group alone would leave the processor
 * waiting on each result, and its sixteen vectors would not fit in the registers anyway.
 */
export const keyStream: WasmFunction = {
  parameters: 3,
  body(declare) {
    const [state, output, end] = [declare('i32'), declare('i32'), declare('i32')];
    const [group, round, counters, sum] = [declare('i32'), declare('i32'), declare('v128'), declare('v128')];
    const locals = (count: number): ((index: number) => Local) => {
      const all = Array.from({ length: count }, () => declare('v128'));
      return (index) => all[index % count] as Local;
    };
    const [x, pair] = [locals(16), locals(4)];

    const eachGroup = (...body: Code[]): Code => [group.set(output), countUp(group, end, SALSA20_STRIDE, body)];
    const withInput = (use: (input: Code, word: number) => Code, ...after: Code[]): Code => [
      counters.set(v128.add(v128.loadSplat(state, BLOCK_COUNTER_WORD * 4), v128.const(0, 1, 2, 3))),
      eachGroup(
        WORDS.map((word) => use(word === BLOCK_COUNTER_WORD ? counters : v128.loadSplat(state, word * 4), word)),
        counters.set(v128.add(counters, v128.const(4, 4, 4, 4))),
        after,
      ),
    ];

    const quarterRound = (words: number[]): Code => [
      words.map((word, index) => x(index).set(v128.load(group, word * 16))),
      ROTATIONS.map((bits, step) => [
        sum.set(v128.add(x(step), x((step + 3) % 4))),
        x((step + 1) % 4).set(v128.xor(x((step + 1) % 4), v128.shiftLeft(sum, bits), v128.shiftRight(sum, 32 - bits))),
      ]),
      words.map((word, index) => v128.store(group, word * 16, x(index))),
    ];

    // Transposes four words of four blocks.
    const storeFrom = (first: number): Code => [
      pair(0).set(v128.shuffle(x(first), x(first + 1), [0, 4, 1, 5])),
      pair(1).set(v128.shuffle(x(first + 2), x(first + 3), [0, 4, 1, 5])),
      pair(2).set(v128.shuffle(x(first), x(first + 1), [2, 6, 3, 7])),
      pair(3).set(v128.shuffle(x(first + 2), x(first + 3), [2, 6, 3, 7])),
      v128.store(group, first * 4, v128.shuffle(pair(0), pair(1), [0, 1, 4, 5])),
      v128.store(group, first * 4 + 64, v128.shuffle(pair(0), pair(1), [2, 3, 6, 7])),
      v128.store(group, first * 4 + 128, v128.shuffle(pair(2), pair(3), [0, 1, 4, 5])),
      v128.store(group, first * 4 + 192, v128.shuffle(pair(2), pair(3), [2, 3, 6, 7])),
    ];

    return [
      withInput((input, word) => v128.store(group, word * 16, input)),
      countUp(round, i32.const(20), 2, eachGroup(COLUMNS.map(quarterRound)), eachGroup(ROWS.map(quarterRound))),
      withInput(
        (input, word) => x(word).set(v128.add(v128.load(group, word * 16), input)),
        [0, 4, 8, 12].map(storeFrom),
      ),
    ];
  },
};

/** `(data, stream, length)`: XORs the stream into the data. */
export const applyStream: WasmFunction = {
  parameters: 3,
  body(declare) {
    const [data, stream, length, offset] = [declare('i32'), declare('i32'), declare('i32'), declare('i32')];
    const [to, from] = [i32.add(data, offset), i32.add(stream, offset)];
    return [
      countUp(offset, i32.and(length, i32.const(-16)), 16, v128.store(to, 0, v128.xor(v128.load(to), v128.load(from)))),
      countUp(offset, length, 1, i32.store8(to, 0, i32.xor(i32.load8(to), i32.load8(from)))),
    ];
  },
};
