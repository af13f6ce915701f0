import { setImmediate } from 'node:timers/promises';
import { ManualClock } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { determineProxyUse } from './proxy-use.ts';

function race() {
  const clock = new ManualClock();
  const echoes = {};
  const echo = (way, signal) => new Promise((resolve, reject) => (echoes[way] = { resolve, reject, signal }));
  return { clock, echoes, chosen: determineProxyUse({ direct: 'direct', indirect: 'indirect' }, echo, clock) };
}

test.each([
  [199, 'direct'],
  [200, 'indirect'],
])("a direct echo %i ms after the HTTP proxy's makes the way %s", async (delay, way) => {
  const { clock, echoes, chosen } = race();
  echoes.indirect.resolve();
  await setImmediate();
  clock.advance(delay);
  await setImmediate();
  echoes.direct.resolve();
  expect([await chosen, echoes.direct.signal.aborted, clock.pendingTimers]).toEqual([way, true, 0]);
});

test("with no echo at all, the direct way's failure is reported", async () => {
  const { echoes, chosen } = race();
  echoes.indirect.reject(new Error('no HTTP proxy'));
  echoes.direct.reject(new Error('no route'));
  await expect(chosen).rejects.toThrow('no route');
});
