import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { Duplex } from 'node:stream';
import { closeLater, connectTo, createAuthority, defer, echoServer, eventually, expectEcho } from '@wayleave/testkit';
import { digestOf, ManualClock, noise, readAll, readBytes, serveTcp, tempDir } from '@wayleave/testkit';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { asConnection, dialTcp, listen, Monitor, pumpPath, startTls } from '../index.ts';
import { dataPath } from '../internal.ts';

describe.each([
  ['tcp', 'splice'],
  ['tcp', 'copy'],
  ['tls', 'splice'],
  ['tls', 'copy'],
  ['tcp', 'portable'],
  ['tls', 'portable'],
])('a pumped %s connection, on the %s path', (scheme, path) => {
  beforeEach(({ skip }) => {
    vi.stubEnv('WAYLEAVE_SPLICE', path === 'splice' ? '1' : '0');
    vi.stubEnv('WAYLEAVE_FAST_PATH', path === 'portable' ? '0' : '1');
    defer(() => vi.unstubAllEnvs());
    skip(path === 'splice' && pumpPath() !== path && process.env.CI !== 'true', 'the addon is not built');
    expect(dataPath() === 'fast' ? pumpPath() : dataPath()).toBe(path);
  });

  let server;

  async function clientOf(service, options = {}, handle = (_, session) => session.forward(dialTcp, service)) {
    const authority = scheme === 'tls' ? await createAuthority() : undefined;
    const tls = await authority?.issue();
    server = closeLater(await listen({ listen: [`${scheme}://127.0.0.1:0`], tls, ...options }, handle));
    const plain = await dialTcp(server.endpoints[0].address);
    defer(() => plain.destroy());
    return authority ? startTls(plain, { host: 'localhost', ca: authority.ca }) : plain;
  }

  async function untilStalled(read) {
    let before = -1;
    await eventually(() => {
      const [earlier, now] = [before, (before = read())];
      expect([now > 0, now]).toEqual([true, earlier]);
    });
  }

  test('takes the path that it names', async () => {
    let onward;
    const service = await echoServer();
    const client = await clientOf(service, {}, async (_, session) => session.pump((onward = await dialTcp(service))));
    await expectEcho(client, 100_000, { halfClose: false });
    expect(onward.bytesRead).toBe(scheme === 'tcp' && path === 'splice' ? 0 : 100_000);
  });

  test('keeps the order of bytes read, and bytes queued, before it began', async () => {
    const queued = randomBytes(16_000_000);
    const monitor = new Monitor();
    let atService;
    const service = await serveTcp((socket) => (atService = socket));
    const client = await clientOf(service, { monitor }, async (connection, session) => {
      const onward = await dialTcp(service);
      await readBytes(connection, 4);
      onward.write(queued);
      const pumped = session.pump(onward);
      client.end(' late');
      return pumped;
    });
    client.write('headearly');
    await eventually(() => expect([client.writableFinished, atService?.readable]).toEqual([true, true]));
    const received = await readAll(atService);
    expect(received.subarray(0, queued.length).equals(queued)).toBe(true);
    expect(String(received.subarray(queued.length))).toBe('early late');
    expect(monitor.traffic.received).toBe('headearly late'.length);
  });

  test('passes on an end that came before it began', async () => {
    const service = await echoServer();
    const client = await clientOf(service, {}, async (connection, session) => {
      await eventually(() => expect(connection._readableState.ended).toBe(true));
      return session.forward(dialTcp, service);
    });
    expect(String(await readAll(client.end('all of it')))).toBe('all of it');
  });

  test('loses nothing to a reader that stalls and then goes on', async () => {
    const [monitor, sent] = [new Monitor(), noise(24_000_000)];
    const client = await clientOf(await serveTcp((socket) => sent.pipe(socket)), { monitor });
    await untilStalled(() => monitor.traffic.sent);
    expect(await digestOf(client)).toEqual({ size: 24_000_000, digest: sent.digest() });
  });

  test('runs to its end during a drain', async () => {
    const client = await clientOf(await echoServer());
    client.write('x');
    await readBytes(client, 1);
    const drained = server.close({ drainMs: 100_000 });
    await expectEcho(client, 1_000_000);
    await drained;
  });

  test('is reset, at both ends, when the server stops', async () => {
    let atService;
    const client = await clientOf(await serveTcp((socket) => (atService = socket).write('hi')));
    await readBytes(client, 2);
    const outcomes = Promise.allSettled([readAll(client), readAll(atService)]);
    await server.close();
    expect((await outcomes).map(({ reason }) => reason?.code)).toEqual(['ECONNRESET', 'ECONNRESET']);
  });

  test('shows a reset that a write found as an error, not an end', async () => {
    const service = await serveTcp((socket) => socket.once('data', () => socket.resetAndDestroy()));
    const client = await clientOf(service);
    noise(1e9).pipe(client);
    await expect(readAll(client)).rejects.toMatchObject({ code: expect.stringMatching(/ECONNRESET|EPIPE/) });
  });

  test('reaches a Unix socket', async () => {
    const service = { path: join(tempDir(), 'echo') };
    closeLater(await listen({ listen: [`unix:${service.path}`] }, (connection) => void connection.pipe(connection)));
    await expectEcho(await clientOf(service), 2_000_000);
  });

  test('carries bulk both ways, and counts it', async () => {
    const monitor = new Monitor();
    await expectEcho(await clientOf(await echoServer(), { monitor }), 8_000_000);
    await eventually(() => expect(monitor.sessions.size).toBe(0));
    expect(monitor.traffic).toEqual({ received: 8_000_000, sent: 8_000_000 });
    expect(monitor.errors.size).toBe(0);
  });

  test("delivers a reply sent after the client's half-close", async () => {
    const service = await serveTcp(
      (socket) => void readAll(socket).then((request) => socket.end(`got ${request.length}`)),
    );
    const client = await clientOf(service);
    expect(String(await readAll(client.end('hello')))).toBe('got 5');
  });

  test("carries an upload after the service's half-close", async () => {
    let upload;
    const client = await clientOf(await serveTcp((socket) => (upload = readAll(socket.end('bye')))));
    expect(String(await readAll(client))).toBe('bye');
    client.end('still here');
    expect(String(await upload)).toBe('still here');
  });

  test('shows a reset that came with data as an error, not an end', async () => {
    const service = await serveTcp((socket) =>
      socket.once('data', () => socket.write('part', () => socket.resetAndDestroy())),
    );
    const client = await clientOf(service);
    client.write('go');
    await expect(readAll(client)).rejects.toMatchObject({ code: 'ECONNRESET' });
  });

  test("shows it so after the client's half-close, too", async () => {
    const service = await serveTcp((socket) =>
      socket.resume().once('end', () => socket.write('part', () => socket.resetAndDestroy())),
    );
    await expect(readAll((await clientOf(service)).end('go'))).rejects.toMatchObject({ code: 'ECONNRESET' });
  });

  test("passes the client's break on to the service", async () => {
    let atService;
    const client = await clientOf(await serveTcp((socket) => (atService = socket).write('hi')));
    await readBytes(client, 2);
    const outcome = readAll(atService);
    client.destroy(new Error('broken'));
    await expect(outcome).rejects.toMatchObject({ code: 'ECONNRESET' });
  });

  test('stops reading from a service whose client has stalled', async () => {
    let atService;
    const monitor = new Monitor();
    await clientOf(await serveTcp((socket) => noise(1e9).pipe((atService = socket))), { monitor });
    await untilStalled(() => (atService?.writableNeedDrain ? monitor.traffic.sent : 0));
    expect(monitor.traffic.sent).toBeLessThan(64e6);
  });

  test('is broken when idle, and only then', async () => {
    const clock = new ManualClock();
    const client = await clientOf(await echoServer(), { clock, idleTimeoutMs: 60_000 });
    for (let round = 0; round < 3; round++) {
      client.write('x');
      await readBytes(client, 1);
      clock.advance(59_000);
    }
    clock.advance(30_000);
    await expect(readAll(client)).rejects.toMatchObject({ code: 'ECONNRESET' });
    await eventually(() => expect(clock.pendingTimers).toBe(0));
  });
});

test('a refused target resets the client', async () => {
  const server = closeLater(
    await listen({ listen: ['0'] }, async (connection, session) => {
      await once(connection, 'readable');
      return session.forward(dialTcp, { path: '/nonexistent' });
    }),
  );
  const client = await connectTo(server.endpoints[0].address);
  client.write('x');
  await expect(readAll(client)).rejects.toMatchObject({ code: 'ECONNRESET' });
});

test('a session lasts until a slow service has taken its last bytes', async () => {
  const monitor = new Monitor();
  const written = [];
  const slow = new Duplex({ read() {}, write: (chunk, _, done) => written.push({ chunk, done }) });
  slow.push(null);
  const server = await listen({ listen: ['0'], monitor }, (_, session) => session.pump(asConnection(slow)));
  (await connectTo(server.endpoints[0].address)).resume().end('last');
  await eventually(() => expect([...monitor.sessions].map(({ connection }) => connection.closed)).toEqual([true]));
  const drained = server.close({ drainMs: 100_000 });
  written[0].done();
  await drained;
  expect([String(written[0].chunk), slow.writableFinished, monitor.errors.size]).toEqual(['last', true, 0]);
});

test.each(['1', '0'])('two joined sessions both count their bytes, with WAYLEAVE_SPLICE=%s', async (setting) => {
  vi.stubEnv('WAYLEAVE_SPLICE', setting);
  defer(() => vi.unstubAllEnvs());
  const monitor = new Monitor();
  let waiting;
  const server = closeLater(
    await listen({ listen: ['0'], monitor }, (connection, session) =>
      waiting ? session.pump(waiting) : void (waiting = connection),
    ),
  );
  const echo = await connectTo(server.endpoints[0].address);
  echo.pipe(echo);
  await expectEcho(await connectTo(server.endpoints[0].address), 500_000);
  await eventually(() => expect(monitor.sessions.size).toBe(0));
  expect(monitor.traffic).toEqual({ received: 1_000_000, sent: 1_000_000 });
});
