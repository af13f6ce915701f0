import { createSocket } from 'node:dgram';
import dns from 'node:dns/promises';
import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { defer, echoServer, expectEcho, freePort } from '@wayleave/testkit';
import { afterEach, expect, test, vi } from 'vitest';
import { raceAddresses } from './address-race.ts';
import { connectUdp, dialTcp } from '../index.ts';

const resolvesTo = (...ips) => vi.spyOn(dns, 'lookup').mockResolvedValue(ips.map((address) => ({ address })));
afterEach(() => vi.restoreAllMocks());

function race(hosts, signal) {
  const [attempts, timers] = [[], new Set()];
  const dial = ({ host }, options) =>
    new Promise((resolve, reject) => attempts.push({ host, resolve, reject, ...options }));
  const clock = { after: (_ms, run) => (timers.add(run), { cancel: () => timers.delete(run) }) };
  const result = raceAddresses(
    dial,
    hosts.map((host) => ({ host, port: 1 })),
    { clock, signal },
  );
  return { attempts, timers, result, tick: () => Array.from(timers).forEach((run) => run()) };
}

test('a slow first address still wins after the others have been started, and they are given up', async () => {
  const { attempts, timers, result, tick } = race(['::1', '::2', '127.0.0.1', '::3', '::4']);
  for (let round = 0; round < 5; round++) tick();
  expect(attempts.map(({ host }) => host)).toEqual(['::1', '127.0.0.1', '::2', '::3']);
  const [winner, late] = [new PassThrough(), new PassThrough()];
  attempts[0].resolve(winner);
  attempts[1].resolve(late);
  expect(await result).toBe(winner);
  expect(attempts.map(({ signal }) => signal.aborted)).toEqual([false, true, true, true]);
  expect([late.destroyed, timers.size]).toEqual([true, 0]);
});

test('giving up the dial gives up every address', async () => {
  const dial = new AbortController();
  const { attempts, timers, result } = race(['::1', '127.0.0.1'], dial.signal);
  dial.abort(new Error('enough'));
  await expect(result).rejects.toThrow('enough');
  expect([attempts[0].signal.aborted, timers.size]).toEqual([true, 0]);
});

test('TCP goes on to the address that is served, and resolves each dial afresh', async () => {
  const { port } = await echoServer();
  const lookup = resolvesTo('::1', '127.0.0.1');
  for (const localAddress of [undefined, '127.0.0.1']) {
    const connection = await dialTcp({ host: 'a.test', port }, { localAddress });
    await expectEcho(connection, 100);
  }
  expect(lookup).toHaveBeenCalledTimes(2);
  const closed = await freePort();
  await expect(dialTcp({ host: 'a.test', port: closed })).rejects.toThrow(`a.test:${closed}: connection refused`);
});

test('a name under localhost is loopback, and any other unknown name is an error', async () => {
  const { port } = await echoServer();
  vi.spyOn(dns, 'lookup').mockRejectedValue(Object.assign(new Error('unknown'), { code: 'ENOTFOUND' }));
  await expectEcho(await dialTcp({ host: 'app.localhost', port }), 100);
  await expect(dialTcp({ host: 'a.test', port })).rejects.toThrow('no such host');
});

test.each([
  ['udp4', '127.0.0.1'],
  ['udp6', '::1'],
])('a name that is ::1 and then 127.0.0.1 reaches a %s service with its first datagram', async (type, ip) => {
  const service = createSocket(type).on('message', (bytes, from) => service.send(bytes, from.port, from.address));
  await once(service.bind(0, ip), 'listening');
  resolvesTo('::1', '127.0.0.1');
  const socket = await connectUdp({ host: 'a.test', port: service.address().port });
  defer(() => [service, socket].forEach((each) => each.close()));
  for (const text of ['one', 'two']) {
    socket.send(Buffer.from(text), () => {});
    expect(String((await once(socket, 'message'))[0])).toBe(text);
  }
});

test('UDP reports the refusal once no address is left', async () => {
  resolvesTo('::1', '127.0.0.1');
  const socket = await connectUdp({ host: 'a.test', port: await freePort() });
  defer(() => void socket.close());
  socket.send(Buffer.from('one'), () => {});
  expect((await once(socket, 'error'))[0]).toHaveProperty('code', 'ECONNREFUSED');
});
