import { expect, test } from 'vitest';
import { HealthRecord } from './health.ts';

test('a role waits until every part has recovered, and only changes are announced', () => {
  const health = new HealthRecord();
  const seen = [];
  health.onChange = () => seen.push(health.problem);
  health.recovered('the relay');
  health.waitingFor('the relay', 'refused\nMAINPID=1');
  health.waitingFor('the relay', 'refused\nMAINPID=1');
  health.waitingFor('the store', 'timed out');
  health.recovered('the relay');
  health.recovered('the store');
  expect(seen).toEqual([
    'waiting for the relay: refused MAINPID=1',
    'waiting for the relay: refused MAINPID=1; and for the store: timed out',
    'waiting for the store: timed out',
    undefined,
  ]);
});
