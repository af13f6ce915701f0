import { ManualClock } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { PeakRate } from './peak-rate.ts';

const DAY_MS = 86_400_000;

test('the peak is that of the best ten seconds, wherever they begin, and lasts five days', () => {
  const clock = new ManualClock();
  const peak = new PeakRate(clock);
  expect(peak.bytesPerSecond).toBe(0);
  for (const bytes of [...Array(7).fill(100), ...Array(10).fill(5000), ...Array(30).fill(200)]) {
    peak.count(bytes / 2);
    peak.count(bytes / 2);
    clock.advance(1000);
  }
  expect(peak.bytesPerSecond).toBe(5000);
  clock.advance(5 * DAY_MS);
  peak.count(700);
  expect(peak.bytesPerSecond).toBe(5000);
  clock.advance(DAY_MS);
  expect(peak.bytesPerSecond).toBe(70);
  clock.advance(6 * DAY_MS);
  expect(peak.bytesPerSecond).toBe(0);
});
