import { hkdfSync } from 'node:crypto';
import { createServer } from 'node:tls';
import { formatJetLink, parseCandidateUrl, parseJetLink } from '@wayleave/core/jet';
import { acceptTls, adoptSocket, dialTcp, systemClock } from '@wayleave/net';
import { connectTo, createAuthority, defer, readAll, readBytes, serve, serveTcp } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { createIdentity, parseIdentity } from './identity.ts';
import { acceptChannel, openChannel, sayHello } from './secure-channel.ts';
import { acceptSingleStream, openSingleStream } from './single-stream.ts';

const [identity, other] = [parseIdentity(createIdentity()), parseIdentity(createIdentity())];
const link = parseJetLink(formatJetLink({ relay: parseCandidateUrl('ws://h'), name: 'demo', key: identity.linkKey }));

/** The two ends, with a relay between them whose way to the client a test can meddle with. */
async function throughRelay({ serviceIdentity = identity, clientLink = link, accept = acceptChannel } = {}) {
  const relay = { seen: [], toClient: undefined, pass: (chunk) => relay.toClient.write(chunk) };
  let onService;
  const service = new Promise((resolve) => (onService = resolve));
  service.catch(() => {});
  const serviceAddress = await serveTcp((socket) => onService(accept(adoptSocket(socket), serviceIdentity)));
  const relayAddress = await serveTcp((socket) => {
    relay.toClient = socket;
    void connectTo(serviceAddress).then((onward) => {
      socket.on('data', (chunk) => relay.seen.push(chunk)).pipe(onward);
      onward.on('data', (chunk) => relay.seen.push(chunk) && relay.pass(chunk));
    });
  });
  const below = await dialTcp(relayAddress);
  defer(() => below.destroy());
  const client = openChannel(below, clientLink).then(({ secure, hasSessions }) => {
    if (!hasSessions) return openSingleStream(secure, clientLink, systemClock);
    sayHello(secure, clientLink, { id: Buffer.alloc(32, 7), epoch: 3 });
    return secure;
  });
  return { relay, service, client };
}

/** As the first release does: it takes the PSK under any name. */
async function acceptWithoutSessions(below, own) {
  const psk = Buffer.from(hkdfSync('sha256', own.linkKey, '', 'wayleave jet psk', 32));
  const secure = await acceptTls(below, { ciphers: 'TLS_AES_128_GCM_SHA256', pskCallback: () => psk });
  return { secure: (await acceptSingleStream(secure, own)).admit({}) };
}

describe.each([
  ['with sessions', acceptChannel],
  ['without', acceptWithoutSessions],
])('a service %s', (_, accept) => {
  test('is reached by TLS 1.3, and the relay sees none of the stream', async () => {
    const { relay, service, client } = await throughRelay({ accept });
    (await client).end('a confidential request');
    expect(String(await readAll((await service).secure))).toBe('a confidential request');
    const seen = Buffer.concat(relay.seen);
    // The supported_versions extension of a ServerHello.
    expect(seen.includes(Buffer.from('002b00020304', 'hex'))).toBe(true);
    expect(seen.toString('latin1')).not.toMatch(/confidential|HTTP|demo/);
    expect((await client).origin.identity).toMatch(/^service demo, key [\da-f]{12}$/);
  });

  test('gives an error if the relay alters a byte', async () => {
    const { relay, service, client } = await throughRelay({ accept });
    const received = readAll(await client);
    const { secure } = await service;
    relay.pass = (chunk) => relay.toClient.write(chunk.map((byte, index) => (index === 10 ? byte ^ 1 : byte)));
    secure.end('the original');
    await expect(received).rejects.toMatchObject({ code: expect.stringContaining('BAD_RECORD_MAC') });
  });

  test('cannot be posed as by a holder of the link', async () => {
    const { client } = await throughRelay({ accept, serviceIdentity: { ...other, linkKey: identity.linkKey } });
    await expect(client).rejects.toMatchObject({ code: 'JET_IMPOSTOR' });
  });
});

test('a hello names its session, and is refused without the key', async () => {
  expect((await (await throughRelay()).service).hello).toMatchObject({ id: Buffer.alloc(32, 7), epoch: 3 });
  const { service } = await throughRelay({ clientLink: { ...link, key: other.linkKey } });
  await expect(service).rejects.toMatchObject({ code: 'JET_WRONG_KEY' });
});

test('without sessions, a relay that ends the stream cleanly between two records causes an error', async () => {
  const { relay, service, client } = await throughRelay({ accept: acceptWithoutSessions });
  (await service).secure.write('part');
  await readBytes(await client, 4);
  relay.toClient.end();
  await expect(readAll(await client)).rejects.toMatchObject({ code: 'CONNECTION_CUT' });
});

test("without sessions, showing the service's public key is not enough", async () => {
  const serviceIdentity = { ...identity, privateKey: other.privateKey };
  const { client } = await throughRelay({ accept: acceptWithoutSessions, serviceIdentity });
  await expect(client).rejects.toMatchObject({ code: 'JET_IMPOSTOR' });
});

test('a certificate for another key is no substitute', async () => {
  const { cert, key } = await (await createAuthority()).issue();
  const below = await dialTcp(await serve(createServer({ cert, key })));
  await expect(openChannel(below, link)).rejects.toMatchObject({ code: 'JET_IMPOSTOR' });
});
