// Salsa20/20 (Bernstein, "Salsa20 specification"), four blocks at a time: lane n of every vector belongs to block n.
import { countUp, i32, v128, type Code, type Local, type WasmFunction } from '../../../wasm/assembler.ts';

export const SALSA20_STATE_BYTES = 64;
/** The key stream is made in multiples of this. */
export const SALSA20_STRIDE = 256;

const BLOCK_COUNTER_WORD = 8;
const ROTATIONS = [7, 9, 13, 18];
// prettier-ignore
const COLUMNS = [[0, 4, 8, 12], [5, 9, 13, 1], [10, 14, 2, 6], [15, 3, 7, 11]];
// prettier-ignore
const ROWS = [[0, 1, 2, 3], [5, 6, 7, 4], [10, 11, 8, 9], [15, 12, 13, 14]];

/** `(state, output, end)`: fills `output` with key stream up to `end`, from the block that the state names. */
export const keyStream: WasmFunction = {
  parameters: 3,
  body(declare) {
    const [state, output, end, round] = [declare('i32'), declare('i32'), declare('i32'), declare('i32')];
    const [counters, sum] = [declare('v128'), declare('v128')];
    const pairs = [declare('v128'), declare('v128'), declare('v128'), declare('v128')] as const;
    const words = Array.from({ length: 16 }, () => declare('v128'));
    const x = (index: number | undefined): Local => words[index as number] as Local;
    const input = (index: number): Code => (index === BLOCK_COUNTER_WORD ? counters : v128.loadSplat(state, index * 4));

    const quarterRounds = (quarters: number[][]): Code =>
      ROTATIONS.map((bits, step) =>
        quarters.map((quarter) => {
          const target = x(quarter[(step + 1) % 4]);
          return [
            sum.set(v128.add(x(quarter[step]), x(quarter[(step + 3) % 4]))),
            target.set(v128.xor(target, v128.shiftLeft(sum, bits), v128.shiftRight(sum, 32 - bits))),
          ];
        }),
      );

    // Transposes four words of four blocks.
    const storeFrom = (first: number): Code => [
      pairs[0].set(v128.shuffle(x(first), x(first + 1), [0, 4, 1, 5])),
      pairs[1].set(v128.shuffle(x(first + 2), x(first + 3), [0, 4, 1, 5])),
      pairs[2].set(v128.shuffle(x(first), x(first + 1), [2, 6, 3, 7])),
      pairs[3].set(v128.shuffle(x(first + 2), x(first + 3), [2, 6, 3, 7])),
      v128.store(output, first * 4, v128.shuffle(pairs[0], pairs[1], [0, 1, 4, 5])),
      v128.store(output, first * 4 + 64, v128.shuffle(pairs[0], pairs[1], [2, 3, 6, 7])),
      v128.store(output, first * 4 + 128, v128.shuffle(pairs[2], pairs[3], [0, 1, 4, 5])),
      v128.store(output, first * 4 + 192, v128.shuffle(pairs[2], pairs[3], [2, 3, 6, 7])),
    ];

    return [
      counters.set(v128.add(v128.loadSplat(state, BLOCK_COUNTER_WORD * 4), v128.const(0, 1, 2, 3))),
      countUp(
        output,
        end,
        SALSA20_STRIDE,
        words.map((word, index) => word.set(input(index))),
        round.set(i32.const(0)),
        countUp(round, i32.const(20), 2, quarterRounds(COLUMNS), quarterRounds(ROWS)),
        words.map((word, index) => word.set(v128.add(word, input(index)))),
        [0, 4, 8, 12].map(storeFrom),
        counters.set(v128.add(counters, v128.const(4, 4, 4, 4))),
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
