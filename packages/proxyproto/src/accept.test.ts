import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import net from 'node:net';
import { join } from 'node:path';
import { Duplex } from 'node:stream';
import tls from 'node:tls';
import { closeLater, connectTo, createAuthority, defer, digestOf, eventually, ManualClock } from '@wayleave/testkit';
import { readAll, readUntilClosed, serve, tempDir } from '@wayleave/testkit';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { acceptProxyProtocol, encodeProxyHeader, proxyInfoOf, sendProxyHeader } from './index.ts';

const source = { host: '2001:db8::7', port: 4711 };
const destination = { host: '2001:db8::1', port: 443 };
const header = { version: 2, source, destination, tlvs: { authority: 'a.test' } };
const HEADER = encodeProxyHeader(header);
const SHOWN = 'IPv6 2001:db8::7 4711 2001:db8::1 443 a.test 127.0.0.1';
const trusted = ['127.0.0.1'];

function describeSocket(socket) {
  const { remoteFamily, remoteAddress, remotePort, localAddress, localPort } = socket;
  const { header: received, sender } = proxyInfoOf(socket);
  return [remoteFamily, remoteAddress, remotePort, localAddress, localPort, received.tlvs.authority, sender.host].join(
    ' ',
  );
}

/** A connection whose first write goes out in one piece with the header. */
async function withHeaderGlued(address) {
  const socket = await connectTo(address);
  let pending = HEADER;
  const stream = new Duplex({
    read() {},
    write(chunk, _encoding, done) {
      socket.write(Buffer.concat([pending, chunk]), done);
      pending = Buffer.alloc(0);
    },
  });
  socket.on('data', (chunk) => stream.push(chunk)).on('end', () => stream.push(null));
  return stream;
}

describe('the client shows on', () => {
  let credentials;
  let ca;
  beforeAll(async () => {
    const authority = await createAuthority();
    ca = authority.ca;
    credentials = await authority.issue();
  });

  const onSocket = (socket) => socket.once('data', () => socket.end(describeSocket(socket)));
  const onRequest = (request, response) => response.end(describeSocket(request.socket));
  const secure = (socket, protocol) => tls.connect({ socket, ca, host: 'localhost', ALPNProtocols: [protocol] });

  function askRaw(stream) {
    stream.write('hello');
    return readAll(stream);
  }
  async function askHttp(stream) {
    const [response] = await once(http.get({ createConnection: () => stream }), 'response');
    return readAll(response);
  }
  function askHttp2(stream) {
    const session = http2.connect('http://localhost', { createConnection: () => stream });
    defer(() => session.destroy());
    return readAll(session.request());
  }

  describe.each([
    ['net', () => net.createServer(onSocket), askRaw],
    ['tls', () => tls.createServer(credentials, onSocket), (stream) => askRaw(secure(stream, 'raw'))],
    ['http', () => http.createServer(onRequest), askHttp],
    ['https', () => https.createServer(credentials, onRequest), (stream) => askHttp(secure(stream, 'http/1.1'))],
    ['http2', () => http2.createServer(onRequest), askHttp2],
    [
      'secure http2',
      () => http2.createSecureServer(credentials, onRequest),
      (stream) => askHttp2(secure(stream, 'h2')),
    ],
    [
      'HTTP/1 on secure http2',
      () => http2.createSecureServer({ ...credentials, allowHTTP1: true }, onRequest),
      (stream) => askHttp(secure(stream, 'http/1.1')),
    ],
  ])('%s', (_, create, ask) => {
    test("when the header and the client's first bytes share a segment", async () => {
      const address = await serve(acceptProxyProtocol(create(), { trusted }));
      expect(String(await ask(await withHeaderGlued(address)))).toBe(SHOWN);
    });

    test('when the header is sent on a socket that is still connecting', async () => {
      const address = await serve(acceptProxyProtocol(create(), { trusted }));
      expect(String(await ask(sendProxyHeader(net.connect(address), header)))).toBe(SHOWN);
    });
  });

  test('a failed TLS handshake', async () => {
    const server = acceptProxyProtocol(tls.createServer(credentials), { trusted });
    sendProxyHeader(await connectTo(await serve(server)), header).write('not TLS at all');
    const [, socket] = await once(server, 'tlsClientError');
    expect(socket.remoteAddress).toBe(source.host);
  });
});

/** A server that answers with the client's address and all that it was sent. */
async function mirror(options = {}, host = '127.0.0.1') {
  const reply = async (socket) => socket.end(`${socket.remoteAddress} ${String(await readAll(socket))}`);
  const server = net.createServer({ allowHalfOpen: true }, (socket) => void reply(socket));
  const onError = vi.fn();
  const accepted = vi.fn();
  acceptProxyProtocol(server.on('connection', accepted), { trusted, onError, ...options });
  const address = { ...(await serve(server, host)), host: '127.0.0.1' };
  const ask = async (...parts) => {
    return String(
      await readUntilClosed((await connectTo(address)).end(Buffer.concat(parts.map((part) => Buffer.from(part))))),
    );
  };
  return { server, address, ask, onError, accepted };
}

describe('what follows the header is all that the server reads', () => {
  const local = encodeProxyHeader({ version: 2, command: 'local', tlvs: { padding: 40 } });

  test.each([
    ['LOCAL with a body', local, '127.0.0.1'],
    ['UNKNOWN', 'PROXY UNKNOWN\r\n', '127.0.0.1'],
    ['a mapped address', 'PROXY TCP6 ::ffff:192.0.2.1 ::ffff:192.0.2.2 1 2\r\n', '::ffff:192.0.2.1'],
    ['TLVs', HEADER, source.host],
  ])('after %s', async (_, first, client) => {
    expect(await (await mirror()).ask(first, 'GET /')).toBe(`${client} GET /`);
  });

  test('when that is nothing', async () => {
    expect(await (await mirror()).ask(HEADER)).toBe(`${source.host} `);
  });

  test('when the header comes a byte at a time', async () => {
    const server = net.createServer();
    const inbound = [];
    const guarded = acceptProxyProtocol(server, { trusted });
    // Sockets are fed in by hand, so that the test can see each byte arrive before it sends the next.
    const front = await serve(net.createServer((socket) => inbound.push(socket) && guarded.emit('connection', socket)));
    const client = await connectTo(front);
    const admitted = once(server, 'connection');
    for (const [index, byte] of HEADER.entries()) {
      client.write(Buffer.of(byte));
      await vi.waitFor(() => expect(inbound[0].bytesRead).toBe(index + 1), { timeout: 60_000, interval: 1 });
    }
    client.end('rest');
    const [socket] = await admitted;
    expect([describeSocket(socket), String(await readAll(socket))]).toEqual([SHOWN, 'rest']);
  });

  test('when an HTTP request with a large body is in the same write', async () => {
    const server = http.createServer((request, response) => {
      void digestOf(request).then(({ size }) => response.end(`size ${size}`));
    });
    const client = await connectTo(await serve(acceptProxyProtocol(server, { trusted })));
    const head = 'POST / HTTP/1.0\r\nContent-Length: 1000000\r\n\r\n';
    client.write(Buffer.concat([HEADER, Buffer.from(head), Buffer.alloc(1_000_000)]));
    expect(String(await readAll(client))).toMatch(/size 1000000$/);
  });

  test('on a server that pauses its sockets', async () => {
    const server = acceptProxyProtocol(net.createServer({ pauseOnConnect: true }), { trusted });
    (await connectTo(await serve(server))).end(Buffer.concat([HEADER, Buffer.from('rest')]));
    const [socket] = await once(server, 'connection');
    expect([socket.isPaused(), String(await readAll(socket))]).toEqual([true, 'rest']);
  });
});

describe('trust', () => {
  test('an IPv4 range holds for a peer that shows as ::ffff:', async () => {
    const { ask } = await mirror({ trusted: ['127.0.0.0/8'] }, '::ffff:127.0.0.1');
    expect(await ask('PROXY UNKNOWN\r\n')).toBe('::ffff:127.0.0.1 ');
  });

  test.each([
    ["a stranger's header", { trusted: ['127.0.0.2', 'unix'] }, HEADER, 'PROXY_UNTRUSTED'],
    ['a stranger without one', { trusted: ['127.0.0.2'] }, 'GET /', 'PROXY_UNTRUSTED'],
    ['a trusted sender without one', {}, 'GET / HTTP/1.1\r\n', 'PROXY_NO_HEADER'],
    ['half a header', {}, 'PROXY TCP4 1.2', 'CLOSED_IN_HANDSHAKE'],
    ['a header over the limit', { maxBytes: 40 }, HEADER, 'PROXY_TOO_LARGE'],
    ["nginx's mixed line", {}, 'PROXY TCP6 2001:db8::1 127.0.0.1 1 2\r\n', 'PROXY_BAD_ADDRESS'],
  ])("%s is refused, with the real peer's address", async (_, options, bytes, code) => {
    const { address, onError, accepted } = await mirror(options);
    const client = await connectTo(address);
    const sender = { host: '127.0.0.1', port: client.localPort };
    expect(String(await readUntilClosed(client.end(bytes)))).toBe('');
    const message = expect.stringContaining(`127.0.0.1:${sender.port}: `);
    await eventually(() => expect(onError.mock.calls).toMatchObject([[{ code, sender, message }]]));
    expect(accepted).not.toHaveBeenCalled();
  });

  test("nginx's mixed line is taken on request", async () => {
    const { ask } = await mirror({ allowMixedFamilies: true });
    expect(await ask('PROXY TCP6 2001:db8::1 127.0.0.1 1 2\r\n')).toBe('2001:db8::1 ');
  });

  test.each([
    [['unix'], source.host],
    [['0.0.0.0/0', '::/0'], ''],
  ])('a Unix socket needs naming: %j', async (senders, reply) => {
    const path = join(tempDir(), 's');
    const server = closeLater(net.createServer((socket) => socket.end(socket.remoteAddress)));
    await once(acceptProxyProtocol(server, { trusted: senders }).listen(path), 'listening');
    expect(String(await readUntilClosed(sendProxyHeader(await connectTo({ path }), header)))).toBe(reply);
  });

  test.each([[undefined], [[]], [''], ['localhost'], [['localhost']]])('%j is no list of senders', (senders) => {
    expect(() => acceptProxyProtocol(net.createServer(), { trusted: senders })).toThrow(
      expect.objectContaining({ fault: 'user' }),
    );
  });
});

test('a slow sender is cut at the deadline, and nobody else is', async () => {
  const clock = new ManualClock();
  const { address, onError, accepted } = await mirror({ clock, timeoutMs: 3000 });
  const [slow, prompt] = [await connectTo(address), sendProxyHeader(await connectTo(address), header)];
  slow.write('PROXY TCP4');
  await eventually(() => expect([accepted.mock.calls.length, clock.pendingTimers]).toEqual([1, 1]));
  clock.advance(3000);
  await readUntilClosed(slow);
  await eventually(() => expect(onError.mock.calls).toMatchObject([[{ code: 'TIMEOUT' }]]));
  expect(String(await readAll(prompt.end('late')))).toBe(`${source.host} late`);
});

test('a probe that closes or resets without a word is no error, and does not hold up a close', async () => {
  const clock = new ManualClock();
  const { server, address, onError } = await mirror({ clock });
  const probes = [await connectTo(address), await connectTo(address), await connectTo(address)];
  await eventually(() => expect(clock.pendingTimers).toBe(3));
  probes[0].end();
  probes[1].resetAndDestroy();
  probes[2].write('PROXY');
  await eventually(() => expect(clock.pendingTimers).toBe(1));
  await once(server.close(), 'close');
  await eventually(() => expect(clock.pendingTimers).toBe(0));
  expect(onError).not.toHaveBeenCalled();
});

test.each([1, 2])('a relay names the client of an accepted socket in v%i', async (version) => {
  const { address } = await mirror();
  const relay = net.createServer({ allowHalfOpen: true }, (client) => {
    client.pipe(sendProxyHeader(net.connect(address), { version, client })).pipe(client);
  });
  const client = await connectTo({ ...(await serve(relay)), localAddress: '127.0.0.9' });
  expect(String(await readAll(client.end('hi')))).toBe('127.0.0.9 hi');
});

describe.each([
  ['TCP', () => ({ host: '127.0.0.1', port: 0 }), '127.0.0.1'],
  ['a Unix socket', () => ({ path: join(tempDir(), 'mail.sock') }), 'unix'],
])('after STARTTLS over %s', (_, place, sender) => {
  test.each([
    ['new TLSSocket', (socket, keys, use) => use(new tls.TLSSocket(socket, { isServer: true, ...keys }))],
    ['a TLS server', (socket, keys, use) => tls.createServer(keys, use).emit('connection', socket)],
  ])('by %s, the client still shows', async (_name, upgrade) => {
    const authority = await createAuthority();
    const keys = await authority.issue();
    const answer = (secure) => secure.once('data', () => secure.end(describeSocket(secure)));
    const server = net.createServer((socket) => {
      socket.once('data', () => socket.write('220 go ahead', () => upgrade(socket, keys, answer)));
    });
    await once(acceptProxyProtocol(server, { trusted: sender }).listen(place()), 'listening');
    defer(() => void server.close());

    const bound = server.address();
    const socket = await connectTo(bound.port ? { host: bound.address, port: bound.port } : { path: bound });
    socket.write(Buffer.concat([HEADER, Buffer.from('STARTTLS')]));
    await once(socket, 'data');
    const secure = tls.connect({ socket, ca: authority.ca, host: 'localhost' });
    secure.write('EHLO');
    expect(String(await readAll(secure))).toBe(sender === 'unix' ? SHOWN.replace('127.0.0.1', '') : SHOWN);
  });
});

test.each([
  ['an Express app', Object.assign(() => {}, { emit() {}, listen() {} })],
  ['a Fastify app', { close() {}, listen() {} }],
  ['nothing', undefined],
])('%s in place of a server is told what to pass', (_, app) => {
  expect(() => acceptProxyProtocol(app, { trusted })).toThrow(
    expect.objectContaining({ code: 'PROXY_NOT_A_SERVER', hint: expect.stringContaining('createServer(app)') }),
  );
});
