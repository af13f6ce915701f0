import { createServer as createTlsServer } from 'node:tls';
import { dialTcp, proxyFromEnvironment, upstreamProxy } from '@wayleave/net';
import {
  connectTo,
  createAuthority,
  describeWithPeers,
  echoServer,
  expectEcho,
  freePort,
  Program,
} from '@wayleave/testkit';
import { readAll, readBytes, serve, serveTcp, tempFile, waitForPort } from '@wayleave/testkit';
import { beforeAll, expect, test } from 'vitest';
import { wayleave } from '../src/role.ts';

const through = (url, options) => upstreamProxy(url, options)(dialTcp);
const greeter = () => serveTcp((socket) => socket.resume().end('hello'));

describeWithPeers(['microsocks'], 'SOCKS5', () => {
  let port;
  beforeAll(async () => {
    port = await freePort();
    new Program('microsocks', ['-i', '127.0.0.1', '-p', String(port), '-u', 'me', '-P', 'p@ss:/word']);
    await waitForPort(port);
  });

  test.each(['127.0.0.1', 'localhost', '::1'])('reaches %s with a percent-encoded password', async (host) => {
    const echo = await echoServer(host === '::1' ? host : undefined);
    const connection = await through(`socks5://me:p%40ss%3A%2Fword@127.0.0.1:${port}`)({ host, port: echo.port });
    await expectEcho(connection, 1_000_000, { halfClose: false });
    connection.destroy();
  });

  test('tells wrong credentials, missing ones and a refused target apart', async () => {
    const target = { host: '127.0.0.1', port: await freePort() };
    const failure = (userInfo) =>
      through(`socks5://${userInfo}127.0.0.1:${port}`)(target).catch((error) => error.message);
    expect(await failure('me:wrong@')).toBe('the proxy refused the credentials');
    expect(await failure('')).toBe('the proxy wants credentials');
    expect(await failure('me:p@ss:/word@')).toMatch(/did not connect to .*: connection refused/);
  });
});

describeWithPeers(['tinyproxy'], 'HTTP CONNECT', () => {
  let port;
  beforeAll(async () => {
    port = await freePort();
    new Program('tinyproxy', [
      '-d',
      '-c',
      tempFile('conf', `Port ${port}\nListen 127.0.0.1\nTimeout 600\nBasicAuth me pass-word\n`),
    ]);
    await waitForPort(port);
  });

  test('reaches a server that speaks first, with a percent-encoded password', async () => {
    const connection = await through(`http://me:pass%2Dword@127.0.0.1:${port}`)(await greeter());
    expect(String(await readBytes(connection, 5))).toBe('hello');
    connection.destroy();
    await expect(through(`http://me:no@127.0.0.1:${port}`)(await greeter())).rejects.toMatchObject({
      code: 'PROXY_AUTH_FAILED',
    });
  });

  test('runs over TLS to the proxy, whose certificate is checked', async () => {
    const authority = await createAuthority();
    const front = await serve(
      createTlsServer(await authority.issue(), async (secure) =>
        secure
          .on('error', () => {})
          .pipe(await connectTo({ host: '127.0.0.1', port }))
          .pipe(secure),
      ),
    );
    const url = `https://me:pass-word@${front.text}`;
    const connection = await through(url, authority)(await echoServer());
    await expectEcho(connection, 1_000_000, { halfClose: false });
    connection.destroy();
    await expect(through(url)(await greeter())).rejects.toMatchObject({ code: 'TLS_UNTRUSTED' });
  });

  test('the command honours HTTPS_PROXY, and NO_PROXY', async () => {
    const { text } = await greeter();
    const HTTPS_PROXY = `127.0.0.1:${port}`;
    const refused = await wayleave(['connect', text], { env: { HTTPS_PROXY } });
    expect(refused.stderr).toContain(`HTTPS_PROXY http://127.0.0.1:${port}: the proxy wants credentials`);
    const exempt = await wayleave(['connect', text], { env: { HTTPS_PROXY, NO_PROXY: 'example.test, 127.0.0.0/8' } });
    expect(exempt).toMatchObject({ code: 0, stdout: 'hello' });
  });
});

test.each([
  ['10.1.2.3', '040100500a0102036d6500'],
  ['a.test', '04010050000000016d6500612e7465737400'],
])('SOCKS4a asks for %s, and keeps what comes with the reply', async (host, request) => {
  let asked;
  const proxy = await serveTcp(async (socket) => {
    asked = await readBytes(socket, request.length / 2);
    socket.end(Buffer.concat([Buffer.from('005a000000000000', 'hex'), Buffer.from('banner')]));
  });
  const connection = await through(`socks4a://me@${proxy.text}`)({ host, port: 80 });
  expect([asked.toString('hex'), String(await readAll(connection.end()))]).toEqual([request, 'banner']);
});

test.each([
  ['*', 'a.test', true],
  ['b.test', 'a.b.test', true],
  ['.b.test', 'B.test', true],
  ['b.test', 'ab.test', false],
  ['b.test:80', 'b.test', true],
  ['b.test:81', 'b.test', false],
  ['10.0.0.0/8', '10.2.3.4', true],
  ['b.test,::1', '::1', true],
  ['0.0.1', '10.0.0.1', false],
])('NO_PROXY=%s and the host %s: direct is %s', async (NO_PROXY, host, direct) => {
  const refuseAll = (address) => Promise.reject(new Error(address.host));
  const dial = proxyFromEnvironment({ https_proxy: 'http://proxy.test:3128', NO_PROXY })(refuseAll);
  await expect(dial({ host, port: 80 })).rejects.toThrow(direct ? host : 'proxy.test');
});
