import { expect, test } from 'vitest';
import { punchable } from './punchable.ts';

test('only an unprivileged port of a public IPv4 address can be punched', () => {
  expect(punchable({ host: '::ffff:11.0.0.1', port: 1024 })).toEqual({ host: '11.0.0.1', port: 1024 });
  expect(punchable({ host: '11.0.0.1', port: 1023 })).toBeUndefined();
  const others = ['0.0.0.0', '127.0.0.1', '10.0.0.1', '::ffff:192.168.0.1', '169.254.0.1', '100.64.0.1', '224.0.0.1'];
  expect([...others, '2600::1', 'a.test'].filter((host) => punchable({ host, port: 4000 }))).toEqual([]);
});
