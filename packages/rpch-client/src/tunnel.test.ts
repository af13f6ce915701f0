import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseRpcProxy } from './proxy-url.ts';
import { parseRpcHop, rpchHopKind } from './tunnel.ts';

test('the sample hops mean what they always have', () => {
  const lines = readFileSync(new URL('../fixtures/hops.txt', import.meta.url), 'utf8')
    .trim()
    .split('\n');
  const [plain, full] = lines.map(parseRpcHop);
  expect(plain).toEqual({ proxy: 'http://proxy.example', server: { host: 'rpc.internal', port: 593 } });
  expect(full).toMatchObject({ server: { host: '10.0.0.5', port: 6001 }, outProxy: 'https://out.example:8444' });
  expect(full).toMatchObject({ auth: 'ntlm', dialect: 'v2', window: 65_536, lifetime: 131_072 });
  expect(parseRpcProxy(full.proxy)).toEqual({
    address: { host: '2001:db8::1', port: 8443 },
    secure: true,
    credentials: { user: 'CORP\\alice', password: 'p@ss/w@rd' },
  });
});

test.each([
  'rpch://me:hunter2@proxy:80',
  'rpch://me:hunter2/x@proxy:80',
  'rpch://me:hunter2@proxy:99999/server:1',
  'rpch://me:hunter2@proxy/server:1?auth=digest',
  'rpch://me:hunter2@proxy/server:1?window=1',
  'rpch://me:hunter2@proxy/server:1?lifetime=long',
  'rpch://me:hunter2@proxy/server:1?hunter2',
])('%s is refused without showing the password', (hop) => {
  const refusal = { fault: 'user', message: expect.not.stringContaining('hunter2') };
  expect(() => rpchHopKind.create([hop], {})).toThrow(expect.objectContaining(refusal));
});
