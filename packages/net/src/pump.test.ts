import { once } from 'node:events';
import { closeLater, connectTo, createAuthority, defer, echoServer, eventually, expectEcho } from '@wayleave/testkit';
import { ManualClock, noise, readAll, readBytes, serveTcp } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { dialTcp, listen, Monitor, startTls } from './index.ts';

describe.each(['tcp', 'tls'])('a pumped %s connection', (scheme) => {
  async function clientOf(service, options = {}) {
    const authority = await createAuthority();
    const server = closeLater(
      await listen({ listen: [`${scheme}://127.0.0.1:0`], tls: await authority.issue(), ...options }, (_, session) =>
        session.forward(dialTcp, service),
      ),
    );
    const plain = await dialTcp(server.endpoints[0].address);
    defer(() => plain.destroy());
    return scheme === 'tls' ? startTls(plain, { host: 'localhost', ca: authority.ca }) : plain;
  }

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
    let before = -1;
    await eventually(() => {
      const [earlier, now] = [before, (before = monitor.traffic.sent)];
      expect([atService.writableNeedDrain, now]).toEqual([true, earlier]);
    });
    expect(before).toBeLessThan(64e6);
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
