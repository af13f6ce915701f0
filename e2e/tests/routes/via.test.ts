import { openRoute } from '@wayleave/cli';
import { closeLater, connectTo, echoServer, expectEcho, readBytes } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { start } from '../../src/role.ts';
import { watchedWay } from '../../src/watched-way.ts';

const ANY_PORT = ['--listen', '0'];
const entrance = (role) => connectTo(role.address());
const across = async (hops, target) => closeLater(await openRoute(hops)).dial(target);
const obfs4Server = (echo, ...more) =>
  start(['pt-server', '--transport', 'obfs4', ...ANY_PORT, '--target', echo.text, ...more]);
const tunnel = (echo, ...more) => start(['rpch-server', ...ANY_PORT, '--tunnel', echo.text, ...more]);
const rpchProxy = (name, server, ...more) => start([name, ...ANY_PORT, '--allow', server.address().text, ...more]);
const rpchHop = (proxy, server, query = '') => `rpch://${proxy.address().text}/${server.address().text}${query}`;

// Each gives a connection to the echo, and the addresses that the daemon had to dial for it.
const DAEMONS = {
  connect: async (echo, via) => [await entrance(await start(['connect', echo.text, ...ANY_PORT, ...via])), [echo]],
  proxyproto: async (echo, via) => [
    await entrance(await start(['proxyproto', '--to', echo.text, ...ANY_PORT, ...via])),
    [echo],
  ],
  async expose(echo, via) {
    const relay = await start(['jet-relay', '--listen', 'ws://127.0.0.1:0']);
    const { link } = await start(['expose', echo.text, '--relay', relay.url(), ...via]);
    return [await across([link], echo), [relay.address()]];
  },
  'pt-server': async (echo, via) => [await across([(await obfs4Server(echo, ...via)).link], echo), [echo]],
  async 'pt-client'(echo, via) {
    const server = await obfs4Server(echo);
    const client = await start(['pt-client', '--bridge', server.link, '--transparent', ...ANY_PORT, ...via]);
    return [await entrance(client), [server.address()]];
  },
  async 'rpch-server and rpch-proxy'(echo, via) {
    const server = await tunnel(echo, ...via);
    return [
      await across([rpchHop(await rpchProxy('rpch-proxy', server, ...via), server)], echo),
      [server.address(), echo],
    ];
  },
  async 'rpch-inproxy and rpch-outproxy'(echo, via) {
    const server = await tunnel(echo);
    const [inbound, outbound] = await Promise.all(
      ['rpch-inproxy', 'rpch-outproxy'].map((name) => rpchProxy(name, server, ...via)),
    );
    return [
      await across([rpchHop(inbound, server, `?out=${outbound.address().text}`)], echo),
      [server.address(), server.address()],
    ];
  },
  async 'tor-link'(echo, via) {
    const [guard, exit] = await Promise.all(
      [[], ['--exit-allow', echo.text]].map((more) => start(['tor-link', ...ANY_PORT, ...more, ...via])),
    );
    return [await across([guard.link, exit.link], echo), [exit.address(), echo]];
  },
};

test.each(Object.keys(DAEMONS))('%s dials through --via', async (name) => {
  const { via, dialled } = await watchedWay();
  const [connection, expected] = await DAEMONS[name](await echoServer(), via);
  await expectEcho(connection, 100_000);
  for (const { port } of expected) {
    expect(dialled).toContain(port);
    dialled.splice(dialled.indexOf(port), 1);
  }
});

test('rpch-client opens both its channels through --via', async () => {
  const { via, dialled } = await watchedWay();
  const server = await start(['rpch-server', ...ANY_PORT, '--forward', (await echoServer()).text]);
  const proxy = await rpchProxy('rpch-proxy', server);
  const client = await entrance(
    await start(['rpch-client', server.address().text, '--proxy', proxy.url(), ...ANY_PORT, ...via]),
  );
  const emptyBind = Buffer.from('05000b03100000001000000001000000', 'hex');
  client.write(emptyBind);
  expect(await readBytes(client, emptyBind.length)).toEqual(emptyBind);
  expect(dialled).toEqual([proxy.address().port, proxy.address().port]);
});
