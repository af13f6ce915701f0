import { createSocket } from 'node:dgram';
import { on, once } from 'node:events';
import { Monitor } from '@wayleave/net';
import { closeLater, eventually, ManualClock, RecordingLogger } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { createProxyForwarder, encodeProxyHeader, parseProxyHeader } from '../index.ts';

const destination = { host: '192.0.2.1', port: 53 };
const acceptProxy = { trusted: ['127.0.0.1'] };

function behindHeader(host, payload, tlvs) {
  const header = { version: 2, transport: 'datagram', source: { host, port: 1000 }, destination, tlvs };
  return Buffer.concat([encodeProxyHeader(header), Buffer.from(payload)]);
}

async function udpSocket(host = '127.0.0.1') {
  const socket = closeLater(createSocket(host.includes(':') ? 'udp6' : 'udp4'));
  const messages = on(socket, 'message');
  await once(socket.bind(0, host), 'listening');
  return {
    address: { host, port: socket.address().port },
    send: (bytes, to) => socket.send(bytes, to.port, to.host),
    async next() {
      const [bytes, { address, port }] = (await messages.next()).value;
      return { bytes, from: { host: address, port } };
    },
  };
}

async function setUp(options, host = '127.0.0.1') {
  const [service, client] = [await udpSocket(host), await udpSocket(host)];
  const [clock, monitor, log] = [new ManualClock(), new Monitor(), new RecordingLogger()];
  const listen = [{ scheme: 'udp', address: { host, port: 0 } }];
  const server = closeLater(
    await createProxyForwarder({ listen, to: service.address, clock, monitor, log, ...options }),
  );
  const { address } = server.endpoints[0];
  /** Sends a datagram, and gives it as the service received it. */
  const pass = (bytes, sender = client) => {
    sender.send(bytes, address);
    return service.next();
  };
  return { server, address, service, client, pass, clock, monitor, log };
}

test.each(['127.0.0.1', '::1'])('on %s each datagram gets a header, and replies come back bare', async (host) => {
  const { address, service, client, pass } = await setUp({ sendProxy: 2 }, host);
  for (const payload of ['first', '', 'x'.repeat(9000)]) {
    const { bytes, from } = await pass(payload);
    const { value, length } = parseProxyHeader(bytes);
    expect(value).toMatchObject({ transport: 'datagram', source: client.address, destination: address });
    expect(String(bytes.subarray(length))).toBe(payload);
    service.send(payload, from);
    expect(await client.next()).toEqual({ bytes: Buffer.from(payload), from: address });
  }
});

test('a burst arrives whole and in order, both ways', async () => {
  const { address, service, client } = await setUp();
  const burst = Array.from({ length: 100 }, (_, index) => String(index));
  for (const payload of burst) client.send(payload, address);
  const queries = await Promise.all(burst.map(() => service.next()));
  for (const { bytes, from } of queries) service.send(bytes, from);
  const replies = await Promise.all(burst.map(() => client.next()));
  expect(replies.map(({ bytes }) => String(bytes))).toEqual(burst);
});

test('clients behind one balancer port stay apart, and their headers are stripped', async () => {
  const { service, client, pass } = await setUp({ acceptProxy });
  const a = await pass(behindHeader('192.0.2.10', 'a'));
  const b = await pass(behindHeader('192.0.2.11', 'b'));
  expect([String(a.bytes), String(b.bytes)]).toEqual(['a', 'b']);
  expect(b.from).not.toEqual(a.from);
  expect((await pass(behindHeader('192.0.2.10', 'again'))).from).toEqual(a.from);
  service.send('reply', b.from);
  expect(String((await client.next()).bytes)).toBe('reply');
});

test('each datagram keeps its own TLVs', async () => {
  const { pass } = await setUp({ acceptProxy, sendProxy: 2, keepTlvs: true });
  for (const netns of ['red', 'blue']) {
    const datagram = behindHeader('192.0.2.10', 'query', { netns, checksum: true });
    expect((await pass(datagram)).bytes).toEqual(datagram);
  }
});

test("a stranger's datagram, and one without a whole header, is dropped and counted", async () => {
  const { address, client, pass, monitor } = await setUp({ acceptProxy });
  (await udpSocket('127.0.0.2')).send(behindHeader('192.0.2.10', 'forged'), address);
  client.send('bare', address);
  client.send(behindHeader('192.0.2.10', '').subarray(0, 20), address);
  await eventually(() => {
    expect(Object.fromEntries(monitor.errors)).toEqual({ PROXY_UNTRUSTED: 1, PROXY_NO_HEADER: 1, PROXY_TRUNCATED: 1 });
  });
  expect(String((await pass(behindHeader('192.0.2.10', 'good'))).bytes)).toBe('good');
});

test('a client is forgotten after a silence both ways, and that is no error', async () => {
  const { service, client, pass, clock, monitor, log } = await setUp({ udpTimeoutMs: 10_000 });
  const { from } = await pass('one');
  clock.advance(9000);
  service.send('reply', from);
  await client.next();
  clock.advance(9000);
  expect((await pass('two')).from).toEqual(from);
  expect([monitor.accepted, monitor.traffic]).toEqual([1, { received: 6, sent: 5 }]);
  clock.advance(10_000);
  await eventually(() => expect([monitor.sessions.size, clock.pendingTimers]).toEqual([0, 0]));
  expect(String((await pass('three')).bytes)).toBe('three');
  expect(log.records).toEqual([]);
});

test('clients beyond the limit are dropped, and those within it go on', async () => {
  const { address, pass, monitor } = await setUp({ maxConnections: 1 });
  await pass('first');
  (await udpSocket()).send('second client', address);
  await eventually(() => expect(monitor.errors.get('TOO_MANY_CONNECTIONS')).toBe(1));
  expect(String((await pass('first again')).bytes)).toBe('first again');
});

test('a datagram that is too large with its header is logged, and the next one passes', async () => {
  const { address, client, pass, log, monitor } = await setUp({ sendProxy: 2 });
  client.send(Buffer.alloc(65_507), address);
  await eventually(() => expect([log.records, monitor.sessions.size]).toMatchObject([[{ code: 'EMSGSIZE' }], 0]));
  expect(String((await pass('next')).bytes)).toMatch(/next$/);
});

test('a drain lets a reply through, and ends once all is quiet', async () => {
  const { server, service, client, pass, clock, log } = await setUp();
  const { from } = await pass('query');
  const closed = server.close({ drainMs: 30_000 });
  service.send('reply', from);
  expect(String((await client.next()).bytes)).toBe('reply');
  clock.advance(1000);
  await closed;
  expect(log.records).toEqual([]);
});

test('a port in use is refused with a hint', async () => {
  const { address } = await udpSocket();
  await expect(createProxyForwarder({ listen: ['0', `udp://${address.port}`], to: address })).rejects.toMatchObject({
    code: 'EADDRINUSE',
    hint: expect.stringContaining('pick another'),
  });
});
