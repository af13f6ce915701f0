import { fuzzRuns } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Distribution } from './distribution.ts';
import { paddedLength } from './frames.ts';
import { closeDelayMs, Shaper } from './shaper.ts';

/** obfs4proxy crashes on this one in iat-mode 2, because its table holds the length 0. */
const SEED_WITH_ZERO = Buffer.from('39856d0fa7555b7f6af2d70943bc1a2b4d214e0fce63f8d2', 'hex');

const seeds = fc.uint8Array({ minLength: 24, maxLength: 24 }).map((bytes) => Buffer.from(bytes));
const sizes = fc.integer({ min: 22, max: 20_000 });
const fractions = fc.infiniteStream(fc.double({ min: 0, max: 1, maxExcluded: true, noNaN: true }));
const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);

test("a seed gives obfs4proxy's table", () => {
  expect(new Distribution(SEED_WITH_ZERO, 1448).values).toContain(0);
});

test('a burst ends on a length from the table, or a frame header past one that was too near', () => {
  const property = fc.property(seeds, sizes, fc.constantFrom(0, 1), fractions, (seed, size, mode, draws) => {
    const { paddings, segments } = new Shaper(seed, mode, { random: () => draws.next().value }).plan(size);
    const total = size + paddedLength(paddings);
    const table = new Distribution(seed, 1448).values.map((length) => length % 1448);
    expect(table).toContain((total - (paddings.length === 2 ? 21 : 0)) % 1448);
    expect(Math.max(...paddings)).toBeLessThanOrEqual(1427);
    const full = Array(Math.floor(total / 1448)).fill(1448);
    expect(segments).toEqual(mode === 0 ? undefined : [...full, total % 1448].filter(Boolean));
  });
  fc.assert(property, fuzzRuns());
});

test('in iat-mode 2 the writes have lengths from the table, are never empty, and cover the burst', () => {
  const property = fc.property(fc.oneof(seeds, fc.constant(SEED_WITH_ZERO)), sizes, fractions, (seed, size, draws) => {
    const { paddings, segments } = new Shaper(seed, 2, { random: () => draws.next().value }).plan(size);
    const table = new Distribution(seed, 1448).values.map((length) => length || 1448);
    expect(sum(segments)).toBe(size + paddedLength(paddings));
    expect(Math.min(...segments)).toBeGreaterThan(0);
    const drawn = paddings.length === 2 ? segments.slice(0, -1) : segments;
    expect(drawn.filter((length) => !table.includes(length))).toEqual([]);
  });
  fc.assert(property, fuzzRuns());
});

test('drawing the length 0 gives a full write', () => {
  const table = new Distribution(SEED_WITH_ZERO, 1448);
  const hit = Array.from({ length: 1000 }, (_, step) => step / 1000).find((point) => table.draw(() => point) === 0);
  expect(new Shaper(SEED_WITH_ZERO, 2, { random: () => hit }).plan(2000).segments).toEqual([1448, 1448]);
});

test('pauses are at most 10 ms, and probers wait 30 to 89 s', () => {
  const property = fc.property(seeds, fc.boolean(), (seed, biased) => {
    const [pause, wait] = [new Shaper(seed, 1, { biased }).delay(), closeDelayMs(seed)];
    return pause >= 0 && pause <= 10 && wait >= 30_000 && wait <= 89_000;
  });
  fc.assert(property, fuzzRuns());
});

test('biased weights favour the first values', () => {
  const share = (biased: boolean) => {
    const table = new Distribution(SEED_WITH_ZERO, 1448, biased);
    const draws = Array.from({ length: 1000 }, (_, step) => table.draw(() => step / 1000));
    return draws.filter((value) => table.values.indexOf(value) < 8).length / 1000;
  };
  expect(share(true)).toBeGreaterThan(0.9);
  expect(share(false)).toBeLessThan(0.5);
});
