import { randomUUID } from 'node:crypto';
import { ManualClock } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { SeenOffers, timedId } from './offer-time.ts';

test('an offer is good once, for a minute, and not in the next process', () => {
  const clock = new ManualClock();
  const seen = new SeenOffers(clock);
  const [used, held, early] = [timedId(clock.now()), timedId(clock.now()), timedId(clock.now() + 61_000)];
  expect([used, used, early].map((id) => seen.judge(id))).toEqual(['fresh', 'repeated', 'untimely']);
  clock.advance(1);
  expect(new SeenOffers(clock).judge(used)).toBe('untimely');
  clock.advance(60_000);
  expect([held, early].map((id) => seen.judge(id))).toEqual(['untimely', 'repeated']);
});

test('a busy service takes no offer that it has had to forget, and still takes new ones', () => {
  const clock = new ManualClock();
  const seen = new SeenOffers(clock, 2);
  const untimed = randomUUID();
  expect(seen.judge(untimed)).toBe('fresh');
  const first = timedId(clock.now() + 30_000);
  expect(seen.judge(first)).toBe('fresh');
  for (let count = 0; count < 10; count++) expect(seen.judge(timedId(seen.time))).toBe('fresh');
  expect([first, untimed].map((id) => seen.judge(id))).toEqual(['untimely', 'repeated']);
});
