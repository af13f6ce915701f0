import { openRoute } from '@wayleave/cli';
import { NO_TARGET, readMessage } from '@wayleave/net';
import { createProxyForwarder, parseProxyHeader } from '@wayleave/proxyproto';
import { closeLater, connectTo, echoServer, expectEcho, freePort, readUntilClosed } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { words } from '../../src/proxy/services.ts';
import { start } from '../../src/role.ts';

const BALANCER = '127.0.0.1';
const CLIENT = '127.0.0.7';

const behindBalancer = (line) => start(words(`${line} --accept-proxy ${BALANCER}`));

/** A balancer in front of a listener. Gives its `HOST:PORT`. */
async function balancerFor(to, port = 0) {
  const { endpoints } = closeLater(await createProxyForwarder({ listen: [String(port)], to, sendProxy: 2 }));
  return `127.0.0.1:${endpoints[0].address.port}`;
}

async function dialAsClient(hop) {
  return closeLater(await openRoute([hop])).dial(NO_TARGET, { localAddress: CLIENT });
}

/** Every listener refuses a stranger's header, and a trusted sender without one. */
async function expectGuarded(role) {
  const { endpoints } = await role.ready;
  expect(endpoints).not.toEqual([]);
  for (const { address } of endpoints) {
    for (const [localAddress, bytes, code] of [
      [CLIENT, 'PROXY UNKNOWN\r\n', 'PROXY_UNTRUSTED'],
      [BALANCER, 'GET / HTTP/1.1\r\n\r\n', 'PROXY_NO_HEADER'],
    ]) {
      const from = role.records.length;
      // The refusal can overtake the connect.
      await connectTo({ ...address, localAddress }).then(
        (socket) => readUntilClosed(socket.end(bytes)),
        () => {},
      );
      await role.logged({ code }, from);
    }
  }
}

/** The service is an echo, so the client reads the header that was sent on its behalf. */
async function expectNamed(connection) {
  expect(await readMessage(connection, parseProxyHeader)).toMatchObject({ source: { host: CLIENT } });
  await expectEcho(connection, 100_000);
}

test.each([
  'pt-client --transport obfs4 --listen 0',
  'rpch-client --listen 0 --proxy http://127.0.0.1:1 127.0.0.1:1',
  'rpch-inproxy --listen 0 --allow 127.0.0.1:1',
  'rpch-outproxy --listen 0 --allow 127.0.0.1:1',
])('%s requires a header', async (line) => expectGuarded(await behindBalancer(line)));

test.each(['obfs4', 'websocket'])("pt-server with %s tells its service the balancer's client", async (transport) => {
  const { text } = await echoServer();
  const role = await behindBalancer(`pt-server --transport ${transport} --listen 0 --target ${text} --send-proxy v1`);
  await expectGuarded(role);
  await expectNamed(await dialAsClient(role.link.replace(role.address().text, await balancerFor(role.address()))));
});

test('the client passes from an RPC proxy through the RPC server to its service', async () => {
  const server = await behindBalancer(`rpch-server --listen 0 --tunnel ${(await echoServer()).text} --send-proxy v2`);
  const proxy = await behindBalancer(`rpch-proxy --listen 0 --allow ${server.address().text} --send-proxy v2`);
  await Promise.all([expectGuarded(server), expectGuarded(proxy)]);
  await expectNamed(await dialAsClient(`rpch://${await balancerFor(proxy.address())}/${server.address().text}`));
});

test("a service behind NAT is told the client of the relay's balancer", async () => {
  const [front, service] = [await freePort(), await echoServer()];
  const url = `ws://127.0.0.1:${front}`;
  const relay = await behindBalancer(`jet-relay --listen ws://0 --listen tcp://0 --public-url ${url}`);
  await expectGuarded(relay);
  await balancerFor(relay.address('ws'), front);
  const { link } = await start(words(`expose ${service.text} --relay ${url} --send-proxy v2`));
  await expectNamed(await dialAsClient(link));
});

test('tor-link builds a circuit behind a balancer', async () => {
  const service = await echoServer();
  const [role, exit] = await Promise.all([
    behindBalancer('tor-link --listen 0'),
    start(words(`tor-link --listen 0 --exit-allow ${service.text}`)),
  ]);
  await expectGuarded(role);
  const hop = role.link.replace(role.address().text, await balancerFor(role.address()));
  await expectEcho(await closeLater(await openRoute([hop, exit.link])).dial(service), 100_000, { halfClose: false });
});
