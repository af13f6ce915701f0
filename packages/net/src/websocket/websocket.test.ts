import { once } from 'node:events';
import { createServer } from 'node:http';
import { finished } from 'node:stream/promises';
import { parseRequestHead } from '@wayleave/core/http';
import { defer, eventually, expectEcho, ManualClock, noise, readAll, readBytes } from '@wayleave/testkit';
import { createAuthority, echoServer, serve, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { acceptTls, adoptSocket, dialTcp, pump, readMessage, startTls } from '../index.ts';
import { acceptWebSocket, dialWebSocket, openWebSocket } from './index.ts';

async function ourServer(options = {}) {
  let onAccept;
  const accepted = new Promise((resolve) => (onAccept = resolve));
  const address = await serveTcp((socket) => {
    const below = adoptSocket(socket);
    onAccept(
      readMessage(below, parseRequestHead).then((head) => ({ below, server: acceptWebSocket(below, head, options) })),
    );
  });
  return { url: new URL(`ws://${address.text}/`), accepted };
}

async function ourPair(serverOptions = {}, clientOptions = {}) {
  const { url, accepted } = await ourServer(serverOptions);
  const client = await dialWebSocket(dialTcp, url, {}, clientOptions);
  defer(() => client.destroy());
  return { client, ...(await accepted) };
}

async function foreignClient(options = {}) {
  const { url, accepted } = await ourServer(options);
  const foreign = new WebSocket(url, ['binary', 'other']).on('error', () => {});
  await once(foreign, 'open');
  return { foreign, ...(await accepted) };
}

test('an echo comes back whole with its half-close, and both ends then close cleanly', async () => {
  const clock = new ManualClock();
  const { client, server } = await ourPair({ clock }, { clock });
  server.pipe(server);
  await Promise.all([expectEcho(client, 5_000_000), finished(client), finished(server)]);
  expect(clock.pendingTimers).toBe(0);
});

test('streams that share the buffers stay apart, through pumps, TLS and a WebSocket inside another', async () => {
  const authority = await createAuthority();
  const certificate = await authority.issue();
  const echo = await echoServer();
  async function stream() {
    const outer = await ourPair();
    const [client, server] = await Promise.all([
      startTls(outer.client, { host: 'localhost', ca: authority.ca }).then((secure) =>
        openWebSocket(secure, { host: 'h', path: '/' }),
      ),
      acceptTls(outer.server, certificate).then(async (secure) =>
        acceptWebSocket(secure, await readMessage(secure, parseRequestHead)),
      ),
    ]);
    const last = await ourPair();
    const pumps = [pump(server, await dialTcp(echo)), pump(last.server, client)];
    await Promise.all([expectEcho(last.client, 8_000_000), ...pumps]);
  }
  await expect(Promise.all([stream(), stream(), stream()])).resolves.toHaveLength(3);
});

test('a connection that ends without Close is an error', async () => {
  const { client, below } = await ourPair();
  below.end();
  await expect(readAll(client)).rejects.toMatchObject({ code: 'CONNECTION_CUT' });
});

test('a reader that does not read holds the writer back, and is not taken for dead', async () => {
  const clock = new ManualClock();
  const { client, server, below } = await ourPair({ clock });
  const source = noise(1e9);
  source.pipe(client);
  await eventually(() => expect([below.isPaused(), source.isPaused()]).toEqual([true, true]));
  clock.advance(600_000);
  expect(server.destroyed).toBe(false);
  expect(server.readableLength + client.writableLength).toBeLessThan(1_000_000);
});

test('a peer that stops answering pings is noticed', async () => {
  const clock = new ManualClock();
  const { foreign, server } = await foreignClient({ clock });
  clock.advance(15_000);
  await once(foreign, 'ping');
  foreign.pause();
  clock.advance(45_000);
  expect(server.errored).toMatchObject({ code: 'PEER_SILENT' });
});

test('a foreign client gets a subprotocol, and the reply that follows its Close', async () => {
  const { foreign, server } = await foreignClient();
  expect(foreign.protocol).toBe('binary');
  foreign.send('te');
  foreign.send(Buffer.from('xt'));
  foreign.close();
  server.end(`got ${(await readAll(server)).toString()}`);
  const [[reply], [code]] = await Promise.all([once(foreign, 'message'), once(foreign, 'close'), finished(server)]);
  expect([reply.toString(), code]).toEqual(['got text', 1000]);
});

test('a foreign server can reply after our end, and gets Close once it is quiet', async () => {
  const http = createServer();
  const connected = once(new WebSocketServer({ server: http }), 'connection');
  const clock = new ManualClock();
  const client = await dialWebSocket(dialTcp, new URL(`ws://${(await serve(http)).text}`), { clock });
  const [foreign] = await connected;
  await Promise.all([once(client.end('request'), 'finish'), once(foreign, 'message')]);
  for (const part of ['one', 'two']) {
    foreign.send(part);
    expect((await readBytes(client, 3)).toString()).toBe(part);
    clock.advance(5000);
  }
  clock.advance(5000);
  expect(await readAll(client)).toHaveLength(0);
});

test.each([
  ['an error code', (foreign) => foreign.close(1011), 'CONNECTION_CUT'],
  ['a message over the limit', (foreign) => foreign.send(Buffer.alloc(101)), 'WEBSOCKET_BAD_FRAME'],
  ['an unmasked frame', (foreign) => foreign.send('x', { mask: false }), 'WEBSOCKET_BAD_FRAME'],
])('%s breaks the connection', async (_, act, code) => {
  const { foreign, server } = await foreignClient({ maxMessageBytes: 100 });
  act(foreign);
  await expect(readAll(server)).rejects.toMatchObject({ code });
});

/** With a mask of zeros. */
const clientFrame = (first, payload = []) => Buffer.from([first, 0x80 | payload.length, 0, 0, 0, 0, ...payload]);
const repeated = (frame, count) => Buffer.concat(Array(count).fill(frame));

test.for([
  ['pongs', 0x8a],
  ['pings', 0x89],
  ['empty messages', 0x82],
])('a flood of %s breaks the connection, and as many over a minute do not', async ([, first]) => {
  const clock = new ManualClock();
  const { foreign, server } = await foreignClient({ clock, pingIntervalMs: 0 });
  const flood = repeated(clientFrame(first), 5000);
  clock.advance(60_000);
  foreign._socket.write(Buffer.concat([flood, clientFrame(0x82, [1])]));
  expect([...(await readBytes(server, 1))]).toEqual([1]);
  foreign._socket.write(flood);
  await expect(readAll(server)).rejects.toMatchObject({ code: 'WEBSOCKET_FLOOD' });
});

test('a run of tiny frames arrives whole, a few hundred in each turn of the event loop', async () => {
  const { foreign, server } = await foreignClient();
  let [total, inThisTurn, most] = [0, 0, 0];
  server.on('data', ({ length }) => {
    if (inThisTurn === 0) setImmediate(() => (inThisTurn = 0));
    total += length;
    most = Math.max(most, (inThisTurn += length));
  });
  foreign._socket.write(Buffer.concat([repeated(clientFrame(0x82, [1]), 20_000), clientFrame(0x88)]));
  await once(server, 'end');
  expect([total, most < 1000]).toEqual([20_000, true]);
});

test('with `messages`, boundaries are kept', async () => {
  const { client, server } = await ourPair({ messages: true }, { messages: true });
  for (const text of ['a', 'bc', 'def']) client.write(text);
  const received = [];
  client.end();
  await once(
    server.on('data', (message) => received.push(message.toString())),
    'end',
  );
  expect(received).toEqual(['a', 'bc', 'def']);
});

test('a refusal carries the response', async () => {
  const { text } = await serve(createServer((_, response) => response.writeHead(404).end()));
  await expect(dialWebSocket(dialTcp, new URL(`ws://${text}`))).rejects.toMatchObject({
    code: 'WEBSOCKET_REFUSED',
    response: { status: 404 },
  });
});
