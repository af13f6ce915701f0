import { Duplex, Transform } from 'node:stream';
import { connectTo, createAuthority, echoServer, expectEcho, readAll, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { acceptTls, adoptSocket, dialTcp, LayeredConnection, pump, startTls } from './index.ts';

class Inverted extends LayeredConnection {
  receive(chunk) {
    if (chunk.includes('poison')) throw new Error('poisoned');
    this.deliver(chunk.map((byte) => ~byte));
  }

  _write(chunk, _encoding, callback) {
    this.below.write(
      chunk.map((byte) => ~byte),
      callback,
    );
  }
}

// All of them work in one buffer, and spoil whatever they were lent.
const scratch = Buffer.alloc(1024 * 1024);

class Borrowing extends LayeredConnection {
  constructor(below) {
    super(below, { borrows: true });
  }

  receive(chunk) {
    this.deliverBorrowed(scratch.subarray(0, chunk.copy(scratch)));
    scratch.fill(0, 0, chunk.length);
  }

  _write(chunk, _encoding, callback) {
    this.sendBorrowed(scratch.subarray(0, chunk.copy(scratch)), callback);
    scratch.fill(0, 0, chunk.length);
  }
}

test.for([1, 2])('borrowed bytes stay whole through %i layers, while readers stall', async (depth) => {
  const echo = await serveTcp((socket) => socket.pipe(stalling()).pipe(socket));
  const relay = await serveTcp(async (socket) => {
    const [near, wire] = [adoptSocket(socket), new Borrowing(await dialTcp(echo))];
    await pump(near, depth === 1 ? wire : new Borrowing(wire));
  });
  const through = async () => {
    const socket = await connectTo(relay);
    await expectEcho(Duplex.from({ writable: socket, readable: socket.pipe(stalling()) }), 16_000_000);
  };
  await Promise.all([through(), through()]);
});

function stalling() {
  let chunks = 0;
  return new Transform({
    transform: (chunk, _, done) => (chunks++ % 100 ? done(null, chunk) : setTimeout(done, 30, null, chunk)),
  });
}

test('bulk and half-close pass through', async () => {
  await expectEcho(new Inverted(await dialTcp(await echoServer())), 4_000_000);
});

test('a decoding error breaks both ends', async () => {
  let atServer;
  const server = await serveTcp((socket) => {
    atServer = readAll(socket).catch((error) => error.code);
    socket.write('poison');
  });
  await expect(readAll(new Inverted(await dialTcp(server)))).rejects.toThrow('poisoned');
  expect(await atServer).toBe('ECONNRESET');
});

test('TLS above it carries data, and still shows a break as an error', async () => {
  const authority = await createAuthority();
  const credentials = await authority.issue();
  let atServer;
  const server = await serveTcp((socket) => {
    void acceptTls(new Inverted(adoptSocket(socket)), credentials).then((secure) => (atServer = secure).pipe(secure));
  });
  const dial = async () => startTls(new Inverted(await dialTcp(server)), { host: 'localhost', ca: authority.ca });
  await expectEcho(await dial(), 2_000_000);

  const client = await dial();
  await expectEcho(client, 10, { halfClose: false });
  atServer.destroy(new Error('broken'));
  await expect(readAll(client)).rejects.toMatchObject({ code: 'ECONNRESET' });
});
