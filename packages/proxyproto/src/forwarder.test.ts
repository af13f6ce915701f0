import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import tls from 'node:tls';
import { Monitor, readMessage } from '@wayleave/net';
import {
  closeLater,
  connectTo,
  createAuthority,
  echoServer,
  eventually,
  expectEcho,
  freePort,
} from '@wayleave/testkit';
import {
  ManualClock,
  readAll,
  readBytes,
  readUntilClosed,
  RecordingLogger,
  serveTcp,
  tempDir,
} from '@wayleave/testkit';
import { beforeAll, describe, expect, test } from 'vitest';
import { createProxyForwarder, encodeProxyHeader, parseProxyHeader, sendProxyHeader } from './index.ts';

const source = { host: '192.0.2.7', port: 4711 };
const destination = { host: '192.0.2.1', port: 443 };
const acceptProxy = { trusted: ['127.0.0.1'] };
const tlvs = { authority: 'a.test', checksum: true, other: [{ type: 0xf1, value: Buffer.from('x') }] };

/** The service is an echo, so a client reads the very header that was sent on its behalf. */
async function forwarder(options) {
  const [log, monitor] = [new RecordingLogger(), new Monitor()];
  const all = { listen: ['0'], to: await echoServer(), log, monitor, ...options };
  const { address } = closeLater(await createProxyForwarder(all)).endpoints[0];
  const warnings = () => log.records.filter(({ level }) => level !== 'debug');
  return { address, monitor, log, warnings };
}

async function headerSentFor(options, incoming) {
  const client = await connectTo((await forwarder(options)).address);
  client.end(Buffer.concat([encodeProxyHeader(incoming), Buffer.from('data')]));
  const header = await readMessage(client, parseProxyHeader);
  expect(String(await readAll(client))).toBe('data');
  return header;
}

test.each([1, 2])('adds a v%i header before the client has spoken', async (version) => {
  const { address } = await forwarder({ sendProxy: version });
  const client = await connectTo({ ...address, localAddress: '127.0.0.5' });
  expect(await readMessage(client, parseProxyHeader)).toMatchObject({
    version,
    source: { host: '127.0.0.5', port: client.localPort },
    destination: address,
  });
  await expectEcho(client, 1_000_000);
});

test('strips a header', async () => {
  const client = await connectTo((await forwarder({ acceptProxy })).address);
  await expectEcho(sendProxyHeader(client, { version: 2, source, destination, tlvs }), 1_000_000);
});

test.each([
  [1, 2],
  [2, 1],
  [2, 2],
])('translates v%i to v%i, without TLVs', async (from, to) => {
  const sent = await headerSentFor({ acceptProxy, sendProxy: to }, { version: from, source, destination, tlvs });
  expect(sent).toEqual({ version: to, command: 'proxy', transport: 'stream', source, destination, tlvs: {} });
});

test('keeps TLVs and a Unix client on request', async () => {
  const incoming = { version: 2, source: { path: '/a' }, destination: { path: '/b' }, tlvs };
  expect(await headerSentFor({ acceptProxy, sendProxy: 2, keepTlvs: true }, incoming)).toMatchObject(incoming);
});

test('names the real peer after LOCAL', async () => {
  const sent = await headerSentFor({ acceptProxy, sendProxy: 2 }, { version: 2, command: 'local' });
  expect(sent).toMatchObject({ command: 'proxy', source: { host: '127.0.0.1' } });
});

test('the unique id is the one in the log', async () => {
  const { address, warnings } = await forwarder({ sendProxy: 2, uniqueId: true });
  const client = await connectTo(address);
  const { uniqueId } = (await readMessage(client, parseProxyHeader)).tlvs;
  client.resetAndDestroy();
  await eventually(() => expect(warnings()).toMatchObject([{ connection: String(uniqueId) }]));
});

test.each([
  [1, { version: 1, command: 'proxy', tlvs: {} }],
  [2, { version: 2, command: 'local', tlvs: {} }],
])('forwards between Unix sockets, where v%i has no client to name', async (sendProxy, header) => {
  const [front, back] = [join(tempDir(), 'in'), join(tempDir(), 'out')];
  await once(closeLater(createServer({ allowHalfOpen: true }, (s) => s.pipe(s)).listen(back)), 'listening');
  const client = await connectTo(
    (await forwarder({ listen: [`unix:${front}`], to: { path: back }, sendProxy })).address,
  );
  expect(await readMessage(client, parseProxyHeader)).toEqual(header);
  await expectEcho(client, 100_000);
});

describe('a listener that takes headers', () => {
  test.each([
    ['TCP', () => '0', ['127.0.0.2', 'unix']],
    ['Unix', () => `unix:${join(tempDir(), 's')}`, ['127.0.0.1']],
  ])('refuses a %s stranger before it has sent a byte', async (_, where, trusted) => {
    const { address, warnings } = await forwarder({ listen: [where()], acceptProxy: { trusted } });
    await connectTo(address).then(readUntilClosed, () => {});
    expect(warnings()[0]).toMatchObject({ code: 'PROXY_UNTRUSTED' });
  });

  test('holds a header to the handshake deadline, and logs the real peer', async () => {
    const clock = new ManualClock();
    const { address, warnings } = await forwarder({ acceptProxy, clock, handshakeTimeoutMs: 3000 });
    const client = await connectTo(address);
    client.write('PROXY TCP4 192.0.2.7 ');
    await eventually(() => expect(clock.pendingTimers).toBe(1));
    clock.advance(3000);
    expect(warnings()).toMatchObject([{ code: 'TIMEOUT', client: `127.0.0.1:${client.localPort}` }]);
  });

  const ownEnds = ({ localPort: port }) => ({ version: 1, source: { host: '127.0.0.1', port }, destination });

  test.each([
    ['LOCAL', () => ({ version: 2, command: 'local' }), []],
    ["the sender's own address", ownEnds, []],
    ['a client', () => ({ version: 1, source, destination }), [{ code: 'ECONNRESET', client: '192.0.2.7:4711' }]],
  ])('logs a reset only if it is news: after %s', async (_, headerOf, expected) => {
    const { address, log, warnings } = await forwarder({ acceptProxy });
    const client = await connectTo(address);
    sendProxyHeader(client, headerOf(client)).write('ping');
    await readBytes(client, 4);
    client.resetAndDestroy();
    await eventually(() => expect(log.records).toContainEqual(expect.objectContaining({ code: 'ECONNRESET' })));
    expect(warnings()).toMatchObject(expected);
  });

  test('still logs that the service is down during a health check', async () => {
    const { address, warnings } = await forwarder({ acceptProxy, to: { host: '127.0.0.1', port: await freePort() } });
    await readUntilClosed(sendProxyHeader(await connectTo(address), { version: 2, command: 'local' }));
    expect(warnings()).toMatchObject([{ code: 'ECONNREFUSED' }]);
  });

  test('passes a break of the service on as a break', async () => {
    const to = await serveTcp((socket) => socket.once('data', () => socket.resetAndDestroy()));
    const client = await connectTo((await forwarder({ acceptProxy, sendProxy: 2, to })).address);
    await expect(readAll(sendProxyHeader(client, { version: 1, source, destination }))).rejects.toThrow(/ECONNRESET/);
  });
});

describe('a TLS listener reports', () => {
  let authority;
  let serverTls;
  beforeAll(async () => {
    authority = await createAuthority();
    const asking = { ca: authority.ca, requestCert: true, rejectUnauthorized: false, ALPNProtocols: ['h2'] };
    serverTls = { ...(await authority.issue()), ...asking };
  });

  const tlsForwarder = (options) => forwarder({ listen: ['tls://0'], tls: serverTls, sendProxy: 2, ...options });

  async function visit(socket, options) {
    const client = tls.connect({ socket, ca: authority.ca, host: '127.0.0.1', ...options });
    const ticket = once(client, 'session');
    const header = await readMessage(client, parseProxyHeader);
    return { ...header, client, session: options?.session ?? (await ticket)[0] };
  }

  test('the session, and a verified certificate, also when resumed', async () => {
    const { address } = await tlsForwarder({ clientCertificate: true });
    const options = { ...(await authority.issue('client.test')), servername: 'localhost', ALPNProtocols: ['h2'] };
    const first = await visit(await connectTo(address), options);
    expect(first.tlvs).toEqual({
      alpn: 'h2',
      authority: 'localhost',
      ssl: {
        tls: true,
        certificateInConnection: true,
        certificateInSession: true,
        verifyResult: 0,
        verified: true,
        version: 'TLSv1.3',
        cipher: first.client.getCipher().name,
        commonName: 'client.test',
        clientCertificate: first.client.getCertificate().raw,
      },
    });
    const second = await visit(await connectTo(address), { ...options, session: first.session });
    expect(second.tlvs.ssl).toMatchObject({ certificateInConnection: false, verified: true });
  });

  test.each([
    ['no certificate', async () => ({}), false],
    ["a stranger's certificate", async () => (await createAuthority()).issue('admin'), true],
  ])('%s as not verified, also when resumed', async (_, credentials, certificateInSession) => {
    const { address } = await tlsForwarder();
    const first = await visit(await connectTo(address), await credentials());
    const second = await visit(await connectTo(address), { session: first.session });
    expect(second.client.isSessionReused()).toBe(true);
    for (const { tlvs: sent } of [first, second]) {
      expect(sent.ssl).toMatchObject({ certificateInSession, verifyResult: 1, verified: false });
    }
  });

  test('its own session in place of one that came in a header', async () => {
    const { address } = await tlsForwarder({ acceptProxy, keepTlvs: true });
    const ssl = { tls: true, certificateInConnection: true, verifyResult: 0 };
    const repeat = { type: 0x20, value: Buffer.of(7, 0, 0, 0, 0) };
    const incoming = { version: 2, source, destination, tlvs: { ssl, netns: 'blue', other: [repeat] } };
    const sent = await visit(sendProxyHeader(await connectTo(address), incoming));
    expect(sent.source).toEqual(source);
    expect(sent.tlvs).toEqual({ netns: 'blue', ssl: expect.objectContaining({ verified: false }) });
  });
});
