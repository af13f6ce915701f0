import { expect, test } from 'vitest';
import { giveBack, lendSafely, takeBlock } from './lending.ts';

test.for([10, 100_000])('a loan of %i bytes outlasts a change to its source, and is spoilt when it ends', (length) => {
  const source = Buffer.alloc(length, 1);
  const kept = lendSafely(source, (lent) => {
    source.fill(2);
    lendSafely(source, () => {});
    expect(Buffer.alloc(length, 1).equals(lent)).toBe(true);
    return lent;
  });
  expect(Buffer.alloc(length, 0xdb).equals(kept)).toBe(true);
});

test('a block is lent as it lies, and is used again once it is given back', () => {
  const block = takeBlock(50_000);
  expect(lendSafely(block.subarray(10), (lent) => lent.buffer)).toBe(block.buffer);
  giveBack(block);
  expect(takeBlock(60_000)).toBe(block);
});
