import { expect, test } from 'vitest';
import { BackOff } from './back-off.ts';

async function delays(random) {
  const seen = [];
  const clock = { after: (ms, callback) => ({ cancel() {}, scheduled: [seen.push(ms), queueMicrotask(callback)] }) };
  const backOff = new BackOff(clock, () => random);
  for (let count = 0; count < 9; count++) await backOff.wait();
  backOff.reset();
  await backOff.wait();
  return seen;
}

test('delays double up to a cap, are jittered by half, and start anew after a reset', async () => {
  expect(await delays(1)).toEqual([100, 200, 400, 800, 1600, 3200, 6400, 8000, 8000, 100]);
  expect(await delays(0)).toEqual([50, 100, 200, 400, 800, 1600, 3200, 4000, 4000, 50]);
});
