import { expect, test } from 'vitest';
import { BackOff } from './back-off.ts';

async function delays(random, options = {}) {
  const seen = [];
  const clock = { after: (ms, callback) => ({ cancel() {}, scheduled: [seen.push(ms), queueMicrotask(callback)] }) };
  const backOff = new BackOff(clock, { random: () => random, ...options });
  for (let count = 0; count < 9; count++) await backOff.wait();
  backOff.reset();
  await backOff.wait();
  return seen;
}

test('delays double up to a cap, are jittered by half, and start anew after a reset', async () => {
  expect(await delays(1)).toEqual([100, 200, 400, 800, 1600, 3200, 6400, 8000, 8000, 100]);
  expect(await delays(0)).toEqual([50, 100, 200, 400, 800, 1600, 3200, 4000, 4000, 50]);
});

test('the first delay and the cap can be chosen', async () => {
  expect(await delays(1, { firstDelayMs: 10, maxDelayMs: 50 })).toEqual([10, 20, 40, 50, 50, 50, 50, 50, 50, 10]);
});
