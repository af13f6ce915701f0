import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { connect } from 'node:tls';
import { WAYLEAVE_BIN } from '@wayleave/cli';
import { readMessage } from '@wayleave/net';
import { parseProxyHeader, sendProxyHeader } from '@wayleave/proxyproto';
import { closeLater, connectTo, createAuthority, describeWithPeers, echoServer, expectEcho } from '@wayleave/testkit';
import { freePort, Program, readUntilClosed, serve, tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { curl, proxyproto, webService, words } from '../../src/proxy/services.ts';
import { privateHome, start, wayleave } from '../../src/role.ts';

const ends = { source: { host: '192.0.2.7', port: 4711 }, destination: { host: '192.0.2.1', port: 443 } };

describeWithPeers(['curl'], 'curl --haproxy-protocol', () => {
  test('is translated to v2, but only from a trusted address', async () => {
    const service = await webService();
    const role = await proxyproto(`--listen 0 --to ${service.text} --accept-proxy 127.0.0.6/31 --send-proxy v2`);
    const request = `--haproxy-protocol http://${role.address().text}`;
    expect(await curl(`--interface 127.0.0.7 ${request}`)).toBe('127.0.0.7');
    expect(await curl(`--interface 127.0.0.8 ${request}`)).toMatch(/^curl: /);
    expect(await role.logged({ code: 'PROXY_UNTRUSTED' })).toHaveProperty(
      'client',
      expect.stringMatching(/^127.0.0.8:/),
    );
    expect(service.headers).toMatchObject([{ version: 2 }]);
  });
});

test('another daemon takes a header with a ClientHello in one segment, and sends one on', async () => {
  const authority = await createAuthority();
  const { certFile, keyFile } = await authority.issue();
  const role = await start(
    words(`connect ${(await echoServer()).text} --listen tls://0 --tls-cert ${certFile} --tls-key ${keyFile}
      --accept-proxy 127.0.0.1 --accept-proxy-mixed --send-proxy v2`),
  );
  const socket = await connectTo(role.address());
  const gluer = createServer({ allowHalfOpen: true }, (front) => {
    front.once('data', (hello) => {
      socket.write(Buffer.concat([Buffer.from('PROXY TCP6 2001:db8::7 127.0.0.1 1 2\r\n'), hello]));
      front.pipe(socket).pipe(front);
    });
  });
  const client = connect({ ...(await serve(gluer)), ca: authority.ca, allowHalfOpen: true });
  expect(await readMessage(client, parseProxyHeader)).toMatchObject({
    source: { host: '2001:db8::7', port: 1 },
    destination: { host: '::ffff:127.0.0.1', port: 2 },
  });
  await expectEcho(client, 1_000_000);
});

async function udpService() {
  const service = closeLater(createSocket('udp4'));
  service.on('message', (query, { port }) => service.send(`re: ${String(query)}`, port, '127.0.0.1'));
  await once(service.bind(0, '127.0.0.1'), 'listening');
  return `127.0.0.1:${service.address().port}`;
}

async function askUdp(port) {
  const client = closeLater(createSocket('udp4'));
  client.bind(0, '127.0.0.1').send('query', port, '127.0.0.1');
  return String((await once(client, 'message'))[0]);
}

describeWithPeers(['systemd-socket-activate'], 'socket activation', () => {
  test('the datagram that wakes the daemon is answered', async () => {
    const port = await freePort();
    const daemon = words(`proxyproto --listen udp+fd:3 --to ${await udpService()}`);
    const activator = ['--datagram', '--listen', `127.0.0.1:${port}`, process.execPath, WAYLEAVE_BIN, ...daemon];
    const home = Object.entries(privateHome()).map(([name, value]) => `--setenv=${name}=${value}`);
    await new Program('systemd-socket-activate', [...home, ...activator]).waitFor(/Listening on/);
    expect(await askUdp(port)).toBe('re: query');
  });
});

test('a datagram crosses two daemons, which add and strip its header', async () => {
  const strip = await proxyproto(`--listen udp://0 --to ${await udpService()} --accept-proxy 127.0.0.1`);
  const add = await proxyproto(`--listen udp://0 --to ${strip.address().text} --send-proxy v2 --checksum`);
  expect(await askUdp(add.address().port)).toBe('re: query');
  expect(await add.stop()).toEqual({ code: 0, signal: null });
});

test('SIGTERM lets a transfer finish', async () => {
  const role = await proxyproto(`--listen 0 --to ${(await echoServer()).text} --accept-proxy 127.0.0.1`);
  const client = sendProxyHeader(await connectTo(role.address()), { version: 1, ...ends });
  await expectEcho(client, 1000, { halfClose: false });
  const stopped = role.stop();
  await role.logged(/draining/);
  await expectEcho(client, 1_000_000);
  expect(await stopped).toEqual({ code: 0, signal: null });
});

test('SIGHUP replaces both the certificate and the authority for clients', async () => {
  const [before, after] = [await createAuthority(), await createAuthority()];
  const [{ certFile, keyFile }, renewed] = [await before.issue(), await after.issue()];
  const clientCa = tempFile('clients.pem', before.ca);
  const role = await proxyproto(`--listen tls://0 --tls-cert ${certFile} --tls-key ${keyFile} --client-ca ${clientCa}
    --to ${(await echoServer()).text} --send-proxy v2`);
  const visit = async (trusting, issuer) => {
    return connect({
      ...(await issuer.issue()),
      socket: await connectTo(role.address()),
      host: '127.0.0.1',
      ca: trusting.ca,
    });
  };
  expect((await readMessage(await visit(before, before), parseProxyHeader)).tlvs.ssl.verified).toBe(true);

  writeFileSync(certFile, renewed.cert);
  writeFileSync(keyFile, renewed.key);
  writeFileSync(clientCa, after.ca);
  role.reload();
  await role.logged(/^reloaded/);
  expect((await readMessage(await visit(after, after), parseProxyHeader)).tlvs.ssl.verified).toBe(true);
  expect(await readUntilClosed(await visit(after, before))).toHaveLength(0);
  await role.logged({ code: 'TLS_CLIENT_UNTRUSTED' });
});

test.each([
  ['--accept-proxy balancer.test', '--accept-proxy: "balancer.test" is not an IP address or range'],
  ['--send-proxy v3', '--send-proxy: "v3" is not v1 or v2'],
  ['--send-proxy v1 --checksum', 'add --send-proxy v2'],
  ['--send-proxy v2 --keep-tlvs', 'add --accept-proxy'],
  ['--listen udp://0 --send-proxy v1', 'a v1 header cannot describe UDP'],
  ['--listen udp://0 --via socks5://127.0.0.1:1', 'hops carry no UDP'],
  ['--client-ca CA', 'cannot guard a listener without TLS'],
  ['--client-ca EMPTY', 'holds no PEM certificate', 78],
])('%s is refused in one line', async (flags, complaint, exitCode = 64) => {
  const files = { CA: (await createAuthority()).caFile, EMPTY: tempFile('empty.pem', '') };
  const args = words(`proxyproto --check --listen 0 --to 127.0.0.1:1 ${flags}`).map((word) => files[word] ?? word);
  const { code, stderr } = await wayleave(args);
  expect([code, stderr.trim().split('\n')]).toEqual([exitCode, [expect.stringContaining(complaint)]]);
});
