import { expect, test } from 'vitest';
import { formatAge, formatBytes } from './figures.ts';

test('bytes have at most three digits', () => {
  const sizes = [undefined, 0, 999, 1000, 9960, 999_600, 2.5e12];
  expect(sizes.map(formatBytes)).toEqual(['-', '0 B', '999 B', '1.0 kB', '10 kB', '1.0 MB', '2.5 TB']);
});

test('ages are in the largest unit of which two have passed', () => {
  expect([-5, 119_999, 120_000, 7_200_000, 172_800_000].map(formatAge)).toEqual(['0s', '119s', '2m', '2h', '2d']);
});
