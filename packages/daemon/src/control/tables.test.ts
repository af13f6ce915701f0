import { expect, test } from 'vitest';
import { connectionsTable } from './tables.ts';

test('only the owner sees who a connection belongs to', () => {
  const details = { server: 'mail:6001', user: 'alice' };
  const connections = [{ id: 'id', client: '192.0.2.1:1', details, ageMs: 0, received: 0, sent: 0 }];
  const shown = (forOwner) => connectionsTable([{ name: 'rpch-proxy', connections }], { forOwner }).rows.join();
  expect(shown(true)).toMatch(/192\.0\.2\.1.*server=mail:6001 user=alice$/);
  expect(shown(false)).toMatch(/server=mail:6001$/);
  expect(shown(false)).not.toMatch(/192\.0\.2\.1|alice/);
});
