import { ManualClock } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { MemoryReplayFilter } from './replay-filter.ts';

const mac = (byte: number) => Buffer.alloc(16, byte);

test('a MAC is refused for three hours', () => {
  const clock = new ManualClock();
  const filter = new MemoryReplayFilter(clock);
  expect([1, 2, 1].map((byte) => filter.admit(mac(byte)))).toEqual([true, true, false]);
  clock.advance(3 * 3_600_000);
  expect(filter.admit(mac(1))).toBe(false);
  clock.advance(1);
  expect(filter.admit(mac(1))).toBe(true);
});

test('when it is full the oldest is forgotten, but a replay pushes nothing out', () => {
  const filter = new MemoryReplayFilter(new ManualClock(), 2);
  expect([1, 2, 2, 1, 3, 2, 1].map((byte) => filter.admit(mac(byte)))).toEqual([
    true,
    true,
    false,
    false,
    true,
    false,
    true,
  ]);
});
