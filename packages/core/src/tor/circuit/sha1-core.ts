// SHA-1's compression function (FIPS 180-4, 6.1.2), unrolled into WebAssembly when it is first needed.
import { assemble, countUp, i32, type Code, type Declare, type Local } from '../../wasm/assembler.ts';

export interface Sha1Core {
  memory: Uint8Array;
  view: DataView;
  /** Hashes the blocks from `start` to `end` into the five little-endian words at `from`, and puts them at `to`. */
  compress: (from: number, to: number, start: number, end: number) => void;
}

type Five = [Local, Local, Local, Local, Local];

const { add, and, or, xor, rotateLeft } = i32;

const choose = (b: Code, c: Code, d: Code): Code => xor(and(xor(c, d), b), d);
const majority = (b: Code, c: Code, d: Code): Code => or(and(b, c), and(or(b, c), d));

/** Twenty rounds each. */
const STAGES = [
  { mix: choose, constant: 0x5a827999 },
  { mix: xor, constant: 0x6ed9eba1 },
  { mix: majority, constant: 0x8f1bbcdc },
  { mix: xor, constant: 0xca62c1d6 },
];

function swapBytes(word: Code): Code {
  return or(and(rotateLeft(word, 8), i32.const(0x00ff00ff)), and(rotateLeft(word, 24), i32.const(0xff00ff00)));
}

function compress(declare: Declare): Code {
  const locals = (count: number): Local[] => Array.from({ length: count }, () => declare('i32'));
  const [from, to, block, end] = locals(4) as [Local, Local, Local, Local];
  const working = locals(5) as Five;
  const schedule = locals(16);
  const word = (round: number): Local => schedule[round % 16] as Local;

  const scheduleWord = (t: number): Code =>
    t < 16
      ? [word(t).set(i32.load(block, 4 * t)), word(t).set(swapBytes(word(t)))]
      : word(t).set(rotateLeft(xor(word(t), word(t - 14), word(t - 8), word(t - 3)), 1));

  // In place of moving five values after each round, their names move. After eighty rounds they are back.
  let [a, b, c, d, e] = working;
  const rounds = STAGES.flatMap(({ mix, constant }, stage) =>
    Array.from({ length: 20 }, (_, index) => {
      const t = 20 * stage + index;
      const sum = add(e, word(t), i32.const(constant), mix(b, c, d), rotateLeft(a, 5));
      const round = [scheduleWord(t), e.set(sum), b.set(rotateLeft(b, 30))];
      [a, b, c, d, e] = [e, a, b, c, d];
      return round;
    }),
  );

  const eachWord = (step: (local: Local, offset: number) => Code): Code =>
    working.map((local, i) => step(local, 4 * i));
  const save = eachWord((local, offset) => i32.store(to, offset, local));
  const chain = eachWord((local, offset) => local.set(add(local, i32.load(to, offset))));
  return [
    eachWord((local, offset) => local.set(i32.load(from, offset))),
    save,
    countUp(block, end, 64, rounds, chain, save),
  ];
}

/** `undefined` where there is no WebAssembly, as under `--jitless`. */
export function loadSha1Core(): Sha1Core | undefined {
  if (!('WebAssembly' in globalThis)) return undefined;
  const { heap, sha1 } = assemble({ sha1: { parameters: 4, body: compress } }, 1024);
  return { memory: new Uint8Array(heap.buffer), view: new DataView(heap.buffer), compress: sha1 };
}
