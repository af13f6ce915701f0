import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { fstatSync } from 'node:fs';
import { loadSplice } from '@wayleave/splice';
import { closeLater, connectTo, defer, echoServer, eventually, expectEcho, freePort } from '@wayleave/testkit';
import { readAll, serveTcp } from '@wayleave/testkit';
import { describe, expect, test, vi } from 'vitest';
import { BareSocket } from './bare-socket.ts';
import { dialTcp, listen, Monitor, sendProxy } from '../index.ts';

const splice = loadSplice();

describe.skipIf(!splice && process.env.CI !== 'true')('a connection that the addon dials', () => {
  function open(address) {
    const socket = new BareSocket(splice, address).on('error', () => {});
    defer(() => socket.destroy());
    return socket;
  }

  /** On loopback the first look finds the answer, as it would not across a network. */
  function answerLate() {
    const spy = vi.spyOn(splice, 'isConnected').mockReturnValueOnce(false);
    defer(() => spy.mockRestore());
    return spy;
  }

  async function clientOf(dialer, service, monitor = new Monitor()) {
    const server = closeLater(
      await listen({ listen: ['0'], monitor }, (_, session) => session.forward(dialer, service)),
    );
    return connectTo(server.endpoints[0].address);
  }

  test('writes more than the kernel takes at once, and then ends', async () => {
    const sent = randomBytes(16_000_000);
    let received;
    const socket = open(await serveTcp((accepted) => (received = readAll(accepted))));
    await once(socket.end(sent), 'finish');
    expect((await received).equals(sent)).toBe(true);
  });

  test('resets its peer and frees its descriptor when it breaks with a write waiting', async () => {
    let atService;
    const socket = open(await serveTcp((accepted) => (atService = accepted)));
    await eventually(() => expect(atService).toBeDefined());
    const { descriptor } = socket;
    socket.write(Buffer.alloc(64_000_000));
    socket.destroy(new Error('broken'));
    expect(() => fstatSync(descriptor)).toThrow(/EBADF/);
    await expect(once(atService.resume().end('x'), 'close')).rejects.toMatchObject({
      code: expect.stringMatching(/ECONNRESET|EPIPE/),
    });
  });

  test('carries a stream when the answer comes late', async () => {
    const spy = answerLate();
    await expectEcho(await clientOf(dialTcp, await echoServer()), 1_000_000);
    expect(spy).toHaveBeenCalledTimes(2);
  });

  test.each(['at once', 'late'])('is counted as refused when that is known %s', async (when) => {
    if (when === 'late') answerLate();
    const monitor = new Monitor();
    const service = { host: '127.0.0.1', port: await freePort() };
    await expect(clientOf(dialTcp, service, monitor).then(readAll)).rejects.toMatchObject({ code: 'ECONNRESET' });
    expect([...monitor.errors]).toEqual([['ECONNREFUSED', 1]]);
  });

  test('starts with the PROXY header that its dialer would send', async () => {
    const spy = answerLate();
    const client = await clientOf(sendProxy({ version: 1 })(dialTcp), await echoServer());
    const header = `PROXY TCP4 127.0.0.1 127.0.0.1 ${client.localPort} ${client.remotePort}\r\n`;
    expect(String(await readAll(client.end('hello')))).toBe(`${header}hello`);
    expect(spy).toHaveBeenCalled();
  });

  test('reaches IPv6', async () => {
    const service = closeLater(
      await listen({ listen: ['tcp://[::1]:0'] }, (connection) => void connection.resume().end('six')),
    );
    expect(String(await readAll(await clientOf(dialTcp, service.endpoints[0].address)))).toBe('six');
  });
});
