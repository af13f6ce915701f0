import { once } from 'node:events';
import { encodeJetRequest, parseJetResponse } from '@wayleave/core/jet';
import { connectTo, readBytes } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { newIds, startRelay } from '../test/test-relay.js';

/** Sends a packet, as a peer does that takes its first read for the whole reply. */
async function ask({ address }, packet) {
  const socket = await connectTo(address);
  socket.write(packet);
  const [read] = await once(socket, 'data');
  const { value, length } = parseJetResponse(read);
  expect([length, value.version]).toEqual([read.length, 2]);
  return { socket: socket.pause(), status: value.status };
}

test('a version 1 request is refused in a version 2 reply', async () => {
  const head = Buffer.from('GET / HTTP/1.1\r\nHost: a\r\nJet-Method: Accept\r\nJet-Version: 1\r\n\r\n');
  const packet = Buffer.concat([Buffer.from('JET\0'), Buffer.of(0, 8 + head.length, 0, 0), head]);
  expect((await ask((await startRelay()).tcp, packet)).status).toBe(400);
});

test("a server's early bytes come after the reply to jetsocat, in a read of their own", async () => {
  const { tcp, clock } = await startRelay();
  const ids = newIds();
  const server = await ask(tcp, encodeJetRequest({ action: 'accept', ...ids }, 'a'));
  server.socket.write('220 ready');
  const client = await ask(tcp, encodeJetRequest({ action: 'connect', ...ids }, 'jetsocat'));
  clock.advance(100);
  expect(String(await readBytes(client.socket, 9))).toBe('220 ready');
});
