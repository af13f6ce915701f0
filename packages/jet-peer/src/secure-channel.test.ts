import { createServer } from 'node:tls';
import { formatJetLink, parseCandidateUrl, parseJetLink } from '@wayleave/core/jet';
import { adoptSocket, dialTcp, systemClock } from '@wayleave/net';
import { connectTo, createAuthority, defer, readAll, readBytes, serve, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { createIdentity, parseIdentity } from './identity.ts';
import { acceptChannel, openChannel } from './secure-channel.ts';

const [identity, other] = [parseIdentity(createIdentity()), parseIdentity(createIdentity())];
const link = parseJetLink(formatJetLink({ relay: parseCandidateUrl('ws://h'), name: 'demo', key: identity.linkKey }));

/** The two ends, with a relay between them whose way to the client a test can meddle with. */
async function throughRelay(serviceIdentity = identity) {
  const relay = { seen: [], toClient: undefined, pass: (chunk) => relay.toClient.write(chunk) };
  let onService;
  const service = new Promise((resolve) => (onService = resolve));
  service.catch(() => {});
  const serviceAddress = await serveTcp((socket) => {
    onService(acceptChannel(adoptSocket(socket), serviceIdentity).then((client) => client.admit({})));
  });
  const relayAddress = await serveTcp((socket) => {
    relay.toClient = socket;
    void connectTo(serviceAddress).then((onward) => {
      socket.on('data', (chunk) => relay.seen.push(chunk)).pipe(onward);
      onward.on('data', (chunk) => relay.seen.push(chunk) && relay.pass(chunk));
    });
  });
  const below = await dialTcp(relayAddress);
  defer(() => below.destroy());
  return { relay, service, client: openChannel(below, link, systemClock) };
}

test('the relay sees TLS 1.3, and none of the stream', async () => {
  const { relay, service, client } = await throughRelay();
  (await client).end('a confidential request');
  expect(String(await readAll(await service))).toBe('a confidential request');
  const seen = Buffer.concat(relay.seen);
  // The supported_versions extension of a ServerHello.
  expect(seen.includes(Buffer.from('002b00020304', 'hex'))).toBe(true);
  expect(seen.toString('latin1')).not.toMatch(/confidential|HTTP|demo/);
  expect((await client).origin.identity).toMatch(/^service demo, key [\da-f]{12}$/);
});

test('a relay that ends the stream cleanly between two records causes an error', async () => {
  const { relay, service, client } = await throughRelay();
  (await service).write('part');
  await readBytes(await client, 4);
  relay.toClient.end();
  await expect(readAll(await client)).rejects.toMatchObject({ code: 'CONNECTION_CUT' });
});

test('a relay that alters a byte causes an error', async () => {
  const { relay, service, client } = await throughRelay();
  const received = readAll(await client);
  relay.pass = (chunk) => relay.toClient.write(chunk.map((byte, index) => (index === 10 ? byte ^ 1 : byte)));
  (await service).end('the original');
  await expect(received).rejects.toMatchObject({ code: expect.stringContaining('BAD_RECORD_MAC') });
});

test('with the wrong key, both ends say so', async () => {
  const { service, client } = await throughRelay(other);
  await expect(client).rejects.toMatchObject({ code: 'JET_WRONG_KEY' });
  await expect(service).rejects.toMatchObject({ code: 'JET_WRONG_KEY' });
});

test.each([
  ['its own key', { ...other, linkKey: identity.linkKey }],
  ["the service's public key", { ...identity, privateKey: other.privateKey }],
])('a holder of the link cannot pose as the service by showing %s', async (_, impostor) => {
  await expect((await throughRelay(impostor)).client).rejects.toMatchObject({ code: 'JET_IMPOSTOR' });
});

test('a certificate is no substitute for the key', async () => {
  const { cert, key } = await (await createAuthority()).issue();
  const server = createServer({ cert, key });
  const below = await dialTcp(await serve(server));
  await expect(openChannel(below, link, systemClock)).rejects.toMatchObject({ code: 'TLS_UNTRUSTED' });
});
