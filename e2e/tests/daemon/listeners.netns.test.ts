import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { join } from 'node:path';
import { connectTo, createAuthority, defer, echoServer, eventually, expectEcho, freePort } from '@wayleave/testkit';
import { describeWithPeers, LOOPBACK_ONLY, Program, readUntilClosed, run, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { installed } from '../../src/installed.ts';
import { udpEcho } from '../../src/pt/udp.ts';
import { startInstalled } from '../../src/start-installed.ts';

const LOOPBACKS = ['127.0.0.1', '::1'];

async function expectDatagramEcho(host, port) {
  const socket = createSocket(host.includes(':') ? 'udp6' : 'udp4');
  defer(() => socket.close());
  await once(socket.on('error', () => {}).bind(0, host), 'listening');
  socket.send('hello', port, host);
  expect(String((await once(socket, 'message'))[0])).toBe('hello');
}

const listenOn = (scheme, hosts, port) => hosts.flatMap((host) => ['--listen', `${scheme}://${host}:${port}`]);

describeWithPeers([LOOPBACK_ONLY, 'python3'], 'IPv4 and IPv6', () => {
  test.for([['0.0.0.0', '[::]'], ['[::]', '127.0.0.1'], ['[::]'], ['localhost'], ['localhost', '[::1]']])(
    'these hosts serve both families, with workers and by UDP (%#)',
    async (hosts) => {
      const [port, adminPort, echo] = [await freePort(), await freePort(), await udpEcho()];
      const flags = ['--to', (await echoServer()).text, '--workers', '2', '--admin', `localhost:${adminPort}`];
      const roles = await Promise.all([
        startInstalled(['proxyproto', ...listenOn('tcp', hosts, port), ...flags]),
        startInstalled(['proxyproto', ...listenOn('udp', hosts, port), '--to', echo.text]),
      ]);
      for (const host of LOOPBACKS) {
        // While one is open, the next goes to the other process.
        const sockets = [await connectTo({ host, port }), await connectTo({ host, port })];
        for (const socket of sockets) await expectEcho(socket, 1000);
        await expectDatagramEcho(host, port);
        const check = (await connectTo({ host, port: adminPort })).end(
          'OPTIONS http://a.test/healthz HTTP/1.0\r\n\r\n',
        );
        expect(String(await readUntilClosed(check))).toMatch(/^HTTP\/1.1 200/);
      }
      expect(roles.flatMap(({ records }) => records).filter(({ level }) => level !== 'info')).toEqual([]);
    },
  );

  test('an inherited UDP socket may be dual-stack, as systemd makes it', async () => {
    const [port, { bin }, echo] = [await freePort(), await installed(), await udpEcho()];
    const inherit = `import os, socket, sys
s = socket.socket(socket.AF_INET6, socket.SOCK_DGRAM); s.bind(('::', ${port})); s.set_inheritable(True)
os.execv(sys.argv[1], sys.argv[1:] + ['--listen', 'udp+fd:%d' % s.fileno()])`;
    const env = { XDG_RUNTIME_DIR: tempDir() };
    const role = new Program('python3', ['-c', inherit, bin, 'proxyproto', '--to', echo.text], { env });
    await eventually(() => expect(role.stderr).toContain('ready'), 20_000);
    for (const host of LOOPBACKS) await expectDatagramEcho(host, port);
  });
});

test('a TLS port names plain HTTP and a stray PROXY header', async () => {
  const { certFile, keyFile } = await (await createAuthority()).issue();
  const tls = ['--tls-cert', certFile, '--tls-key', keyFile];
  const role = await startInstalled(['rpch-proxy', '--listen', 'https://127.0.0.1:0', ...tls]);
  const response = await fetch(`http://${role.address().text}/`);
  expect([response.status, await response.text()]).toEqual([400, expect.stringContaining('speaks TLS')]);
  await role.logged(/plain HTTP request came to a TLS port/);
  (await connectTo(role.address())).on('error', () => {}).write('PROXY UNKNOWN\r\n');
  await role.logged(/name it in --accept-proxy/);
});

test.for([
  ['missing/a.sock', 'its folder does not exist'],
  ['a'.repeat(110), 'the path is over 107 bytes'],
])('a Unix socket that cannot be made says why (%#)', async ([name, reason]) => {
  const args = ['proxyproto', '--listen', `unix:${join(tempDir(), name)}`, '--to', '127.0.0.1:1'];
  const { stderr } = await run((await installed()).bin, args, { env: { XDG_RUNTIME_DIR: tempDir() } });
  expect(stderr).toContain(reason);
});
