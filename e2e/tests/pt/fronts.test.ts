import { openRoute } from '@wayleave/cli';
import { explain } from '@wayleave/core';
import { parseProxyHeader } from '@wayleave/core/proxy';
import { NO_TARGET, readMessage } from '@wayleave/net';
import { closeLater, connectTo, describeWithPeers, echoServer, expectEcho, freePort } from '@wayleave/testkit';
import { readBytes, readUntilClosed } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { argumentsOf, blockOf, startFront } from '../../src/peers/manual-front.ts';
import { startInstalled } from '../../src/start-installed.ts';

const PAGE = 'pluggable-transports.md';
const CLIENT = '127.0.0.7';

async function behind(kind, transport, changes = {}) {
  const [port, echo] = [await freePort(), await echoServer()];
  const passesBytes = kind === 'haproxy' && transport === 'webtunnel';
  const command = passesBytes
    ? blockOf(PAGE, 'sh', '--accept-proxy')
    : blockOf(PAGE, 'sh', 'site.example/secret').replace('websocket', transport);
  const places = { '127.0.0.1:15000': '0', '127.0.0.1:22': echo.text, 'site.example': `127.0.0.1:${port}` };
  const server = await startInstalled([...argumentsOf(command, places), '--send-proxy', 'v1']);
  const block = blockOf(PAGE, kind, passesBytes ? 'mode tcp' : '');
  const { authority } = await startFront(kind, block, port, { '127.0.0.1:15000': server.address().text, ...changes });
  const route = closeLater(await openRoute([server.link], authority));
  return { server, dial: () => route.dial(NO_TARGET, { localAddress: CLIENT }) };
}

describeWithPeers(['nginx', 'haproxy'], "behind the manual's fronts", () => {
  test.for(['nginx', 'haproxy'].flatMap((kind) => ['websocket', 'webtunnel', 'meek'].map((name) => [kind, name])))(
    '%s carries %s, and the service learns the client',
    async ([kind, transport]) => {
      // So few requests on a connection make meek open new ones.
      const changes = kind === 'nginx' ? { '  location': 'keepalive_requests 7; location' } : {};
      const { server, dial } = await behind(kind, transport, changes);
      const stream = await dial();
      expect((await readMessage(stream, (bytes) => parseProxyHeader(bytes))).source.host).toBe(CLIENT);
      expect(server.records.filter(({ level }) => level !== 'info')).toEqual([]);
      // Here webtunnel's half-close waits on a timer, so a unit test with a manual clock shows that.
      await expectEcho(stream, 3_000_000, { halfClose: kind !== 'nginx' || transport !== 'webtunnel' });
    },
  );

  test.for(['websocket', 'webtunnel'])('both ends of %s name a front that drops Upgrade', async (transport) => {
    const { server, dial } = await behind('nginx', transport, { 'proxy_set_header Upgrade $http_upgrade;': '' });
    expect(await dial().catch(explain)).toMatch(/404.*passes on the Upgrade/);
    expect((await server.logged({ code: 'PT_UPGRADE_DROPPED' })).msg).toContain('web server in front');
  });
});

test('a bridge answers as a web server does', async () => {
  const { text } = await echoServer();
  const flags = ['--listen', '0', '--listen', '0', '--target', text, '--options', 'webtunnel:path=/p'];
  const server = await startInstalled(['pt-server', '--transports', 'webtunnel,meek', ...flags]);
  const [webtunnel, meek] = (await server.ready).endpoints.map(({ address }) => address);
  const status = async (address, request) => {
    const socket = await connectTo(address);
    socket.write(request);
    return (await readBytes(socket, 12)).toString().slice(9);
  };
  const upgrade = 'Connection: keep-alive, Upgrade\r\nUpgrade: WebSocket\r\n\r\n';
  expect(await status(webtunnel, `GET http://site.test/p?q HTTP/1.1\r\n${upgrade}`)).toBe('101');
  expect(await status(webtunnel, `GET /p HTTP/1.0\r\n${upgrade}`)).toBe('101');
  const post = 'POST / HTTP/1.1\r\nX-Session-Id: 12345678\r\nContent-Length: 5\r\nExpect: 100-continue\r\n\r\n';
  expect(await status(meek, post)).toBe('100');

  for (const check of ['OPTIONS / HTTP/1.0', 'HEAD / HTTP/1.1']) {
    expect((await readUntilClosed((await connectTo(meek)).end(`${check}\r\n\r\n`))).toString()).toContain(' 404 ');
  }
  expect(await status(webtunnel, '\x16\x03\x01\x02\x00')).toBe('400');
  expect(await status(meek, 'PROXY TCP4 192.0.2.1 192.0.2.2 1 2\r\n')).toBe('400');
  await server.logged(/--accept-proxy/);
  const warnings = server.records.filter(({ level }) => level === 'warn').map(({ msg }) => msg);
  expect(warnings).toEqual([expect.stringContaining('speaks TLS'), expect.stringContaining('a PROXY header')]);
});
