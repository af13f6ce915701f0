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

test('networks that try many names flush neither their own count nor that of another', () => {
  const limiter = new FailureLimiter(new ManualClock());
  for (let index = 0; index < 10; index++) limiter.failed('192.0.2.1', 'alice');
  for (let network = 1; network <= 300; network++) {
    for (let name = 0; name < 100; name++) limiter.failed(`2001:db8:${network}::1`, `user${name}`);
  }
  expect([limiter.blocks('192.0.2.1', 'alice'), limiter.blocks('2001:db8:1::1', 'new')]).toEqual([true, true]);
});

test('a table that is full of equals forgets its oldest rows', () => {
  const limiter = new FailureLimiter(new ManualClock());
  for (let index = 0; index < 10; index++) limiter.failed('192.0.2.1', 'alice');
  expect(limiter.blocks('192.0.2.1', 'alice')).toBe(true);
  for (let index = 0; index < 10_000; index++) limiter.failed(`10.0.${index >> 8}.${index & 255}`, 'bob');
  expect(limiter.blocks('192.0.2.1', 'alice')).toBe(false);
});
