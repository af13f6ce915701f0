import { ManualClock } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { FailureLimiter } from './failure-limiter.ts';

test('trying many names blocks the whole address, or its /64, for a minute', () => {
  const clock = new ManualClock();
  const limiter = new FailureLimiter(clock);
  for (let index = 0; index < 100; index++) limiter.failed(`2001:db8::${index}`, `user${index}`);
  expect([limiter.blocks('2001:db8::ffff', 'new'), limiter.blocks('2001:db8:1::1', 'new')]).toEqual([true, false]);
  clock.advance(60_000);
  expect(limiter.blocks('2001:db8::ffff', 'new')).toBe(false);
});

test('a full table forgets its oldest rows', () => {
  const limiter = new FailureLimiter(new ManualClock());
  for (let index = 0; index < 10; index++) limiter.failed('192.0.2.1', 'alice');
  expect(limiter.blocks('192.0.2.1', 'alice')).toBe(true);
  for (let index = 0; index < 10_000; index++) limiter.failed(`10.0.${index >> 8}.${index & 255}`, 'bob');
  expect(limiter.blocks('192.0.2.1', 'alice')).toBe(false);
});
