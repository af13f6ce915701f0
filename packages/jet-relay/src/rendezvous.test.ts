import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { parseJetResponse } from '@wayleave/core/jet';
import {
  connectTo,
  eventually,
  expectEcho,
  readAll,
  readBytes,
  readUntilClosed,
  referenceData,
} from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { newIds, startRelay } from '../test/test-relay.js';

describe('binary rendezvous', () => {
  test('bytes behind both requests are kept, and a half-close goes through', async () => {
    const { binary } = await startRelay({ instance: 'jet101.relay.test' });
    const ids = newIds();
    const server = await binary('accept', ids, { behind: 'banner' });
    const client = await binary('connect', ids, { behind: 'request' });
    expect([server.status, server.instance, client.status]).toEqual([200, 'jet101.relay.test', 200]);
    client.socket.end();
    expect(String(await readAll(server.socket))).toBe('request');
    server.socket.end(', reply');
    expect(String(await readAll(client.socket))).toBe('banner, reply');
  });

  test('more early bytes than the relay keeps arrive too', async () => {
    const { binary } = await startRelay();
    const ids = newIds();
    const early = 'early '.repeat(100_000);
    (await binary('accept', ids, { behind: early })).socket.end();
    expect(String(await readAll((await binary('connect', ids)).socket))).toBe(early);
  });

  test('each refusal has its status and code, and a test needs no association', async () => {
    const { binary, gathered } = await startRelay();
    const ids = await gathered();
    const verdicts = [
      await binary('connect', newIds()),
      await binary('connect', { ...ids, candidate: randomUUID() }),
      await binary('accept', { ...ids, candidate: randomUUID() }),
      await binary('connect', ids),
      await binary('test', newIds()),
    ];
    expect(verdicts.map(({ status, refusal }) => [status, refusal])).toEqual([
      [404, 'JET_UNKNOWN_ASSOCIATION'],
      [404, 'JET_UNKNOWN_CANDIDATE'],
      [404, 'JET_UNKNOWN_CANDIDATE'],
      [400, 'JET_NOBODY_WAITING'],
      [200, undefined],
    ]);
    for (const { socket } of verdicts) expect(await readAll(socket)).toHaveLength(0);
  });

  test('a bad packet and a silent client are closed, and logged', async () => {
    const { tcp, clock, monitor, binary } = await startRelay();
    const [bad, silent] = [await connectTo(tcp.address), await connectTo(tcp.address)];
    bad.write('JET\0\0\x07\0\0');
    expect(await readUntilClosed(bad)).toHaveLength(0);
    await eventually(() => expect(monitor.accepted).toBe(2));
    clock.advance(10_000);
    await readUntilClosed(silent);
    expect(Object.fromEntries(monitor.errors)).toEqual({ JET_BAD_PACKET: 1, TIMEOUT: 1 });
    expect((await binary('accept', newIds())).status).toBe(200);
  });

  test.each(['destroy', 'resetAndDestroy'])(
    'a waiting peer that dies by %s is noticed, and its socket closed (rathole#367)',
    async (die) => {
      const { binary, monitor } = await startRelay();
      const ids = newIds();
      (await binary('accept', ids)).socket[die]();
      await eventually(() => expect(monitor.sessions.size).toBe(0));
      expect((await binary('connect', ids)).refusal).toBe('JET_NOBODY_WAITING');
    },
  );

  test('a waiting peer that spoke and then died is dropped after a while', async () => {
    const { binary, monitor, clock } = await startRelay();
    (await binary('accept', newIds(), { behind: 'banner' })).socket.destroy();
    await eventually(() => {
      clock.advance(30_000);
      expect(monitor.sessions.size).toBe(0);
    });
  });

  test('a second accept displaces the first, which sees an error', async () => {
    const { binary } = await startRelay();
    const ids = newIds();
    const cut = readAll((await binary('accept', ids)).socket).catch(({ code }) => code);
    const { socket } = await binary('accept', ids);
    expect(await cut).toBe('ECONNRESET');
    socket.pipe(socket);
    await expectEcho((await binary('connect', ids)).socket, 100_000);
  });

  test('a ws listener takes packets too', async () => {
    const { binary, ws } = await startRelay();
    expect((await binary('accept', newIds(), { address: ws.address })).status).toBe(200);
  });

  const vectors = referenceData('jet-vectors.json');

  test.skipIf(!vectors)("jetsocat's bytes are joined, and its one read holds the reply alone", async () => {
    const { tcp, clock } = await startRelay();
    async function send(name) {
      const socket = await connectTo(tcp.address);
      socket.write(Buffer.from(vectors.encoded.find((each) => each.name === name).hex, 'hex'));
      const [read] = await once(socket, 'data');
      const { value, length } = parseJetResponse(read);
      expect([length, value.version]).toEqual([read.length, 2]);
      return Object.assign(socket.pause(), { status: value.status });
    }
    expect((await send('accept-request v1')).status).toBe(400);
    const server = await send('jetsocat accept v2');
    server.write('SSH-2.0-banner');
    const client = await send('jetsocat connect v2');
    clock.advance(100);
    expect(String(await readBytes(client, 14))).toBe('SSH-2.0-banner');
  });
});

describe('WebSocket rendezvous', () => {
  const pathOf = (action, { association, candidate }) => `/jet/${action}/${association}/${candidate}`;

  test('an association must exist first, and a test is closed at once', async () => {
    const { webSocket, gathered } = await startRelay();
    for (const action of ['accept', 'connect', 'test']) {
      await expect(webSocket(pathOf(action, newIds()))).rejects.toMatchObject({ response: { status: 404 } });
    }
    expect(await readAll(await webSocket(pathOf('test', await gathered())))).toHaveLength(0);
  });

  test('a WebSocket is joined to a tcp peer, with half-close', async () => {
    const { webSocket, binary, gathered } = await startRelay();
    const ids = await gathered();
    const server = await webSocket(pathOf('accept', ids));
    expect(server.peerHeaders.get('jet-instance')).toBeUndefined();
    server.pipe(server);
    await expectEcho((await binary('connect', ids)).socket, 1_000_000);
  });

  test('a waiting peer that stops answering pings is dropped', async () => {
    const { webSocket, gathered, clock, monitor, waiting } = await startRelay();
    await webSocket(pathOf('accept', await gathered()));
    expect(waiting()).toBe(1);
    clock.advance(45_000);
    await eventually(() => expect([waiting(), monitor.errors.get('PEER_SILENT')]).toEqual([0, 1]));
  });
});
