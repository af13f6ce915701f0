import fc from 'fast-check';
import { expect } from 'vitest';

/** For `fc.assert`. A fixed seed and count by default; FUZZ_SECONDS runs each property that long from a new seed. */
export function fuzzRuns(numRuns = 300): { seed: number; numRuns: number; interruptAfterTimeLimit?: number } {
  const { FUZZ_SECONDS, FUZZ_SEED } = process.env;
  if (!FUZZ_SECONDS) return { seed: Number(FUZZ_SEED ?? 1), numRuns };
  const interruptAfterTimeLimit = Number(FUZZ_SECONDS) * 1000;
  return { seed: Number(FUZZ_SEED ?? Date.now()), numRuns: Number.MAX_SAFE_INTEGER, interruptAfterTimeLimit };
}

const edit = fc.record({
  at: fc.nat(),
  remove: fc.oneof(fc.constantFrom('as many', 0), fc.nat(64)),
  insert: fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom([0], [0, 0], [0xff], [0xff, 0xff], [0xff, 0xff, 0xff, 0xff]).map((bytes) => Uint8Array.from(bytes)),
  ),
});

/** Valid messages with a few bytes changed, added or cut, and now and then plain noise. */
export function mutationsOf(samples: readonly Uint8Array[]): fc.Arbitrary<Buffer> {
  const mutated = fc.tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 4 })).map(([sample, edits]) =>
    edits.reduce<Buffer>((bytes, { at, remove, insert }) => {
      const start = at % (bytes.length + 1);
      const end = start + (typeof remove === 'number' ? remove : insert.length);
      return Buffer.concat([bytes.subarray(0, start), insert, bytes.subarray(end)]);
    }, Buffer.from(sample)),
  );
  const noise = fc.uint8Array({ maxLength: 600, size: 'max' }).map((bytes) => Buffer.from(bytes));
  return fc.oneof({ arbitrary: mutated, weight: 9 }, { arbitrary: noise, weight: 1 });
}

/** The same bytes as the reads they might arrive in. */
export function inAnySplit(inputs: fc.Arbitrary<Buffer>): fc.Arbitrary<Buffer[]> {
  return fc.tuple(inputs, fc.array(fc.nat(), { maxLength: 8 })).map(([bytes, points]) => {
    const cuts = [...new Set([...points.map((point) => point % (bytes.length + 1)), bytes.length])];
    return cuts.sort((a, b) => a - b).map((end, index) => bytes.subarray(cuts[index - 1] ?? 0, end));
  });
}

/** The value, or the code of one of our errors. Any other exception is a bug, and is thrown on. */
export function outcomeOf<T>(action: () => T): { value: T } | { code: string } {
  try {
    return { value: action() };
  } catch (error) {
    if (error instanceof Error && 'fault' in error && 'code' in error) return { code: String(error.code) };
    throw error;
  }
}

/** A decoder of whole messages yields a value or a coded error for any input. */
export function expectRobustDecoder(decode: (bytes: Buffer) => unknown, samples: readonly Uint8Array[]): void {
  for (const sample of samples) expect(outcomeOf(() => decode(Buffer.from(sample)))).toHaveProperty('value');
  fc.assert(
    fc.property(mutationsOf(samples), (bytes) => void outcomeOf(() => decode(bytes))),
    fuzzRuns(),
  );
}

/** A `Parser` yields a value or a coded error for any input, and its verdict does not depend on the split. */
export function expectRobustParser(parse: (bytes: Buffer) => unknown, samples: readonly Uint8Array[]): void {
  const verdictOn = (chunks: Buffer[]): unknown => {
    for (let count = 1; count <= chunks.length; count++) {
      const outcome = outcomeOf(() => parse(Buffer.concat(chunks.slice(0, count))));
      if ('code' in outcome) return 'refused';
      if (outcome.value !== undefined) return outcome;
    }
    return 'incomplete';
  };
  for (const sample of samples) expect(verdictOn([Buffer.from(sample)])).toHaveProperty('value');
  fc.assert(
    fc.property(inAnySplit(mutationsOf(samples)), (chunks) => {
      expect(verdictOn(chunks)).toEqual(verdictOn([Buffer.concat(chunks)]));
    }),
    fuzzRuns(),
  );
}
