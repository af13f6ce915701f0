import { createRoute, dialTcp, listen } from '@wayleave/net';
import { closeLater, echoServer, expectEcho } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { serveIsolatedSocks, withTorNetwork } from './tor-route.ts';

test('SOCKS clients are isolated from each other exactly when their credentials differ', async () => {
  const [echo, seen] = [await echoServer(), []];
  const dial = (target, { isolation }) => seen.push(isolation) && dialTcp(target);
  const server = closeLater(
    await listen({ listen: ['127.0.0.1:0'] }, (_, session) => serveIsolatedSocks(session, dial)),
  );
  for (const user of ['', 'ab:c@', 'a:bc@', 'ab:d@', 'ab:c@', '']) {
    const route = closeLater(await createRoute([`socks5://${user}127.0.0.1:${server.endpoints[0].address.port}`]));
    await expectEcho(await route.dial(echo), 10);
  }
  expect(seen.map((isolation) => seen.indexOf(isolation))).toEqual([0, 1, 2, 3, 1, 0]);
});

test('the options go into tor://auto, and are refused without it or with workers', () => {
  const context = { workers: 1, state: { path: '/a&b' } };
  const [proxy, auto] = withTorNetwork(['socks5://proxy:1', 'tor://auto'], '/my torrc', context);
  expect([proxy, Object.fromEntries(new URL(auto).searchParams)]).toEqual([
    'socks5://proxy:1',
    { network: '/my torrc', state: '/a&b' },
  ]);
  expect(() => withTorNetwork([proxy], '/torrc', context)).toThrow(/is for the hop tor:\/\/auto/);
  expect(() => withTorNetwork([auto], '/torrc', { ...context, workers: 2 })).toThrow(/among workers/);
});
