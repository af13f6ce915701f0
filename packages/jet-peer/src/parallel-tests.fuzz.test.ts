import { PassThrough } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { fuzzRuns, ManualClock } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ParallelTests } from './parallel-tests.ts';

function startTests(count) {
  const clock = new ManualClock();
  const candidates = Array.from({ length: count }, (_, rank) => ({ rank, connection: new PassThrough() }));
  const run = (candidate) => (signal) =>
    new Promise((resolve, reject) => {
      const settle = (works) => (works ? resolve(candidate) : reject(new Error(`${candidate.rank} failed`)));
      Object.assign(candidate, { signal, finish: (works) => setImmediate(settle(works)) });
    });
  return { clock, candidates, tests: new ParallelTests(candidates.map(run), clock, undefined) };
}

test('a better candidate that hangs is waited for only briefly, and then given up', async () => {
  const { clock, candidates, tests } = startTests(2);
  await candidates[1].finish(true);
  expect(candidates[0].signal.aborted).toBe(false);
  clock.advance(250);
  expect([(await tests.best).rank, candidates[0].signal.aborted]).toEqual([1, true]);
});

test('the best does not wait for the rest', async () => {
  const { candidates, tests } = startTests(2);
  await candidates[0].finish(true);
  expect((await tests.best).rank).toBe(0);
});

test('in any order of events the best usable one is chosen, and each other that opened is listed or closed', async () => {
  const event = fc.record({ works: fc.boolean(), order: fc.nat(), waitMs: fc.constantFrom(0, 0, 300) });
  const property = fc.asyncProperty(fc.array(event, { maxLength: 5 }), async (events) => {
    const { clock, candidates, tests } = startTests(events.length);
    for (const [rank, { works, waitMs }] of [...events.entries()].sort(([, a], [, b]) => a.order - b.order)) {
      clock.advance(waitMs);
      await candidates[rank].finish(works);
    }
    const usable = await tests.usable;
    const opened = candidates.filter(({ rank }) => events[rank].works);
    expect(await tests.best.catch(() => undefined)).toBe(usable[0]);
    expect(usable.length > 0).toBe(opened.length > 0);
    expect(opened.filter(({ connection }) => !connection.writableEnded)).toEqual(usable);
  });
  await fc.assert(property, fuzzRuns());
});
