import { closeLater, connectTo, echoServer, eventually, expectEcho, ManualClock, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { chooseSocks5Method, createRoute, dialTcp, forwardSocks5Request, hopLabel, listen } from '../index.ts';

async function socksProxy() {
  const server = await listen({ listen: ['0'] }, async (connection, session) => {
    await chooseSocks5Method(connection, [0]);
    return forwardSocks5Request(session, dialTcp);
  });
  return `socks5://127.0.0.1:${closeLater(server).endpoints[0].address.port}`;
}

test('hops are crossed in order, and each reports itself', async () => {
  const hops = [await socksProxy(), await socksProxy()];
  const crossed = [];
  const { dial } = await createRoute(hops);
  await expectEcho(await dial(await echoServer(), { onHop: ({ hop }) => crossed.push(hop) }), 100_000);
  expect(crossed).toEqual(hops);
});

test('a hop that stays silent is named at its deadline, and its connection is closed', async () => {
  let atSilent;
  const silent = `socks5://${(await serveTcp((socket) => socket.once('data', () => (atSilent = socket)))).text}`;
  const clock = new ManualClock();
  const { dial } = await createRoute([await socksProxy(), silent]);
  const dialling = dial(await echoServer(), { clock });
  await eventually(() => expect(atSilent).toBeDefined());
  clock.advance(30_000);
  await expect(dialling).rejects.toMatchObject({ code: 'TIMEOUT', hop: silent });
  await eventually(() => expect(atSilent.destroyed).toBe(true));
});

test('an abort gives up the dial, but has no hold on a connection that was made', async () => {
  const { dial } = await createRoute([await socksProxy()]);
  const aborter = new AbortController();
  const made = await dial(await echoServer(), aborter);
  const pending = dial(await echoServer(), aborter);
  aborter.abort(new Error('enough'));
  await expect(pending).rejects.toThrow('enough');
  await expectEcho(made, 1000);
});

test('consecutive hops of a chaining kind are created together, and told when the route closes', async () => {
  const created = [];
  const kind = { chains: true, create: (texts, { signal }) => (created.push({ texts, signal }), (below) => below) };
  const route = await createRoute(['x://a', 'x://b', 'socks5://c', 'x://d'], { kinds: () => kind });
  route.close();
  expect(created.map(({ texts, signal }) => [texts, signal.aborted])).toEqual([
    [['x://a', 'x://b'], true],
    [['x://d'], true],
  ]);
});

test('the SOCKS server answers a command it does not serve', async () => {
  const client = await connectTo({ host: '127.0.0.1', port: Number(new URL(await socksProxy()).port) });
  client.end(Buffer.from('050100' + '050200017f0000010050', 'hex'));
  expect(Buffer.concat(await client.toArray()).toString('hex')).toBe('0500' + '05070001000000000000');
});

test.each([
  ['http://me:p@ss/w@proxy.test:8080', 'http://proxy.test:8080'],
  ['obfs4://[::1]:443?cert=SECRET', 'obfs4://[::1]:443'],
  ['Bridge obfs4 192.0.2.1:443 ABCD cert=SECRET', 'obfs4://192.0.2.1:443'],
])('%s is logged as %s', (hop, label) => {
  expect(hopLabel(hop)).toBe(label);
});
