import { fileURLToPath } from 'node:url';
import { createServer as createTlsServer } from 'node:tls';
import { createRoute, dialTcp, proxyFromEnvironment, upstreamProxy } from '@wayleave/net';
import {
  connectTo,
  createAuthority,
  describeWithPeers,
  echoServer,
  expectEcho,
  freePort,
  Program,
  run,
} from '@wayleave/testkit';
import { readAll, readBytes, serve, serveTcp, tempFile, waitForPort } from '@wayleave/testkit';
import { beforeAll, expect, test } from 'vitest';
import { installed } from '../src/installed.ts';
import { privateHome, start } from '../src/role.ts';
import { IMPACKET } from '../src/rpch/python.ts';

const through = (url, options) => upstreamProxy(url, options)(dialTcp);
const wayleave = async (args, { env = {} } = {}) =>
  run((await installed()).bin, args, { env: { ...privateHome(), ...env } });
const answering = (answer) => serveTcp((socket) => socket.once('data', () => socket.end(answer)));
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

  test('a ws:// link goes through http_proxy, and plain TCP does not', async () => {
    const { text } = await greeter();
    const relay = await start(['jet-relay', '--listen', 'ws://127.0.0.1:0']);
    const { link } = await start(['expose', text, '--relay', relay.url('ws')]);
    const env = { http_proxy: `127.0.0.1:${port}` };
    const refused = await wayleave(['connect', link], { env });
    expect(refused.stderr).toContain(`http_proxy http://127.0.0.1:${port}: the proxy wants credentials`);
    expect(await wayleave(['connect', text], { env })).toMatchObject({ code: 0, stdout: 'hello' });
    env.http_proxy = `me:pass-word@${env.http_proxy}`;
    expect(await wayleave(['connect', link], { env })).toMatchObject({ code: 0, stdout: 'hello' });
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
  ['[::1]', '::1', true],
  ['[::1]:80', '::1', true],
  ['fd00::/8', 'fd00::1', true],
  ['b.test.', 'a.b.test', true],
  ['0.0.1', '10.0.0.1', false],
])('NO_PROXY=%s and the host %s: direct is %s', async (NO_PROXY, host, direct) => {
  const refuseAll = (address) => Promise.reject(new Error(address.host));
  const dial = proxyFromEnvironment({ https_proxy: 'http://proxy.test:3128', NO_PROXY })(refuseAll);
  await expect(dial({ host, port: 80 })).rejects.toThrow(direct ? host : 'proxy.test');
});

test.each([
  [{ http_proxy: 'plain.test' }, 'plain.test'],
  [{ HTTP_PROXY: 'plain.test' }, 'a.test'],
  [{ http_proxy: 'plain.test', no_proxy: 'a.test' }, 'a.test'],
  [{ http_proxy: 'plain.test', HTTPS_PROXY: 'secure.test' }, 'secure.test'],
  [{ https_proxy: 'lower.test', HTTPS_PROXY: 'upper.test' }, 'lower.test'],
  [{ https_proxy: '', ALL_PROXY: 'socks5h://all.test/' }, 'all.test'],
  [{ all_proxy: 'socks4://all.test' }, 'all.test'],
])('with %o, plain HTTP is dialled at %s', async (env, host) => {
  const dial = proxyFromEnvironment(env)((address) => Promise.reject(new Error(address.host)));
  await expect(dial({ host: 'a.test', port: 80 }, { plainHttp: true })).rejects.toThrow(host);
});

test('http_proxy does not apply to a hop that only carries plain HTTP', async () => {
  const below = proxyFromEnvironment({ http_proxy: 'plain.test' })((address) =>
    Promise.reject(new Error(address.host)),
  );
  const { dial } = await createRoute(['socks5://socks.test'], { below });
  await expect(dial({ host: 'a.test', port: 80 }, { plainHttp: true })).rejects.toThrow('socks.test');
});

describeWithPeers(IMPACKET, 'a proxy that takes only NTLM', () => {
  const LOGIN = 'CORP%5Cme:p%40ss%20w%C3%B6rd';
  async function ntlmProxy(scheme, framing) {
    const script = fileURLToPath(new URL('../src/ntlm_proxy.py', import.meta.url));
    const port = await freePort();
    new Program(IMPACKET[0], [script, String(port), scheme, framing]);
    await waitForPort(port);
    return `127.0.0.1:${port}`;
  }

  test.each([
    ['NTLM', 'length'],
    ['NTLM', 'chunked'],
    ['NTLM', 'close'],
    ['Negotiate', 'length'],
  ])('is logged in to as %s, with refusals framed by %s', async (scheme, framing) => {
    const env = { https_proxy: `http://${LOGIN}@${await ntlmProxy(scheme, framing)}` };
    expect(await wayleave(['connect', 'a.test:80'], { env })).toMatchObject({ code: 0, stdout: 'hello' });
  });

  test('takes one connection once the scheme is known, and a wrong password is named', async () => {
    const proxy = await ntlmProxy('NTLM', 'length');
    let dials = 0;
    const dial = upstreamProxy(`http://${LOGIN}@${proxy}`)((...args) => (dials++, dialTcp(...args)));
    for (const expected of [2, 3]) {
      (await dial({ host: 'a.test', port: 80 })).destroy();
      expect(dials).toBe(expected);
    }
    const wrong = through(`http://CORP\\me:wrong@${proxy}`)({ host: 'a.test', port: 80 });
    await expect(wrong).rejects.toThrow('the proxy refused the credentials');
  });
});

test.each([
  ['407 No\r\nProxy-Authenticate: Digest realm="a, NTLM b", qop = auth', 'wants a login by Digest, which we lack'],
  ['407 No\r\nProxy-Authenticate: Negotiate', 'wants a login by Kerberos'],
  ['407 No\r\nProxy-Authenticate: Digest realm=a\r\nProxy-Authenticate: basic realm=a', 'refused the credentials'],
  ['302 Found\r\nLocation: https://portal.test/secret', '302 Found (a redirect to https://portal.test, which'],
  ['103 Early Hints\r\n\r\nHTTP/1.1 403 Forbidden', 'a.test:80: 403 Forbidden'],
])('the answer %j is explained', async (answer, words) => {
  const proxy = await answering(`HTTP/1.1 ${answer}\r\n\r\n`);
  await expect(through(`http://me:word@${proxy.text}`)({ host: 'a.test', port: 80 })).rejects.toThrow(words);
});

test.each([
  ['bücher.test:80', 'xn--bcher-kva.test:80'],
  ['[fe80::1%25eth0]:80', '[fe80::1]:80'],
])('the command asks a proxy for %s as %s', async (target, asked) => {
  const proxy = await serveTcp((socket) =>
    socket.once('data', (head) => socket.end(`HTTP/1.1 200 OK\r\n\r\n${String(head)}`)),
  );
  const { stdout } = await wayleave(['connect', `http://${proxy.text}`, target]);
  expect(stdout).toBe(`CONNECT ${asked} HTTP/1.1\r\nHost: ${asked}\r\n\r\n`);
});
