import { ManualClock } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { TokenBucket } from './token-bucket.ts';

test('it fills at its rate, up to its burst', () => {
  const clock = new ManualClock();
  const bucket = new TokenBucket(1000, 3000, clock);
  bucket.spend(3500);
  clock.advance(1000);
  expect(bucket.available).toBe(500);
  clock.advance(60_000);
  expect(bucket.available).toBe(3000);
});

test('greedy takers share the rate evenly, and leave no timer behind', () => {
  const clock = new ManualClock();
  const bucket = new TokenBucket(1000, 1000, clock);
  bucket.spend(1000);
  const taken = [0, 0];
  const takers = taken.map((_, index) => () => {
    taken[index] += bucket.available;
    bucket.spend(bucket.available);
    bucket.wait(takers[index]);
  });
  for (const taker of takers) bucket.wait(taker);
  clock.advance(10_000);
  expect(taken).toEqual([5000, 5000]);
  for (const taker of takers) bucket.cancel(taker);
  expect(clock.pendingTimers).toBe(0);
});
