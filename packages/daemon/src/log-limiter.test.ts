import { ManualClock } from '@wayleave/testkit';
import { expect, test, vi } from 'vitest';
import { LogLimiter } from './log-limiter.ts';

const admitted = (limiter: LogLimiter, kinds: string[]) => kinds.filter((kind) => limiter.admits(kind)).length;

test('a flood of one kind is cut and counted, hides no other kind, and is heard again later', () => {
  const [clock, onSuppressed] = [new ManualClock(), vi.fn()];
  const limiter = new LogLimiter(clock, onSuppressed);
  expect(admitted(limiter, Array(1000).fill('FLOOD'))).toBe(20);
  expect(limiter.admits('RARE')).toBe(true);
  clock.advance(10_000);
  expect(onSuppressed.mock.calls).toEqual([['FLOOD', 980]]);
  expect(clock.pendingTimers).toBe(0);
  expect(limiter.admits('FLOOD')).toBe(true);
});

test('a flood of new kinds is cut too', () => {
  const [clock, onSuppressed] = [new ManualClock(), vi.fn()];
  const kinds = Array.from({ length: 1000 }, (_, index) => `KIND_${index}`);
  expect(admitted(new LogLimiter(clock, onSuppressed), kinds)).toBe(220);
  clock.advance(10_000);
  expect(onSuppressed.mock.calls).toEqual([['other', 780]]);
});
