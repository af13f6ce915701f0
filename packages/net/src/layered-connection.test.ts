import { createAuthority, echoServer, expectEcho, readAll, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { acceptTls, adoptSocket, dialTcp, LayeredConnection, startTls } from './index.ts';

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
