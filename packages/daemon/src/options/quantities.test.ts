import { expect, test } from 'vitest';
import { parseBoolean, parseDuration, parseInteger, parseSize } from './quantities.ts';

test.each([
  ['0', 0],
  ['30', 30_000],
  ['500ms', 500],
  [' 1.5 S ', 1500],
  ['2 minutes', 120_000],
  ['1m30s', 90_000],
  ['1h 5min', 3_900_000],
  ['7d', 604_800_000],
])('the duration %j is %d ms', (text, ms) => expect(parseDuration(text)).toBe(ms));

test.each([
  ['4096', 4096],
  ['64MiB', 67_108_864],
  ['64 mb', 64_000_000],
  ['1.5K', 1536],
])('the size %j is %d bytes', (text, bytes) => expect(parseSize(text)).toBe(bytes));

test.each(['', '-1', '1e3', '1,5s', '1m30', '1constructor', '9'.repeat(30)])('%j is no quantity', (text) => {
  for (const parse of [parseDuration, parseSize, parseBoolean, (each: string) => parseInteger(each, 0, 99)]) {
    expect(() => parse(text)).toThrow(expect.objectContaining({ code: 'BAD_VALUE' }));
  }
});
