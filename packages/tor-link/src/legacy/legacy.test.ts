import { createCipheriv, createHmac, getDiffieHellman, publicEncrypt, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:tls';
import {
  CellCommand,
  CertType,
  encodeCreate2,
  InitiatorHandshake,
  parseTorHop,
  rsaPublicDer,
} from '@wayleave/core/tor';
import { adoptSocket, dialTcp, readMessage, startTls } from '@wayleave/net';
import { closeLater, connectTo, echoServer, eventually, expectEcho, outcomeOf, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { RawLink } from '../../test/raw-peer.ts';
import { changed, clientOf, nextKeys, startRelay } from '../../test/relays.ts';
import { hopFromDescriptor, openCircuit } from '../index.ts';
import { DAY_MS, newRsaKey } from '../keys/key-file.ts';
import { makeX509 } from '../keys/x509.ts';
import { HelloRecorder } from './hellos.ts';
import { legacyLinks } from './links.ts';
import { rsaAuth } from './rsa-auth.ts';
import { answerTap, startTap } from './tap.ts';

const legacyRelay = () => startRelay({ legacy: true });
const tapHop = async (relay) => ({ link: hopFromDescriptor(await relay.descriptor(), { legacy: true }) });

/** Both ends of one link between two relays' keys. */
async function linkBetween(near, far, version) {
  let accepted;
  const own = (keys) => ({ now: Date.now(), own: { keys, addresses: [] } });
  const address = await serveTcp((socket) =>
    (accepted = legacyLinks.accept(adoptSocket(socket), own(far))).catch(() => {}),
  );
  const approach = { ...own(near), expected: { fingerprint: far.identity.fingerprint }, host: address.host, version };
  return [await legacyLinks.initiate(adoptSocket(await connectTo(address)), approach), await accepted];
}

test('nothing outside this folder imports it, but for one import on demand', () => {
  const source = new URL('..', import.meta.url);
  const files = readdirSync(source, { recursive: true }).filter((name) => /^(?!legacy).*(?<!test)\.ts$/.test(name));
  const mentions = files.flatMap(
    (name) => readFileSync(new URL(name, source), 'utf8').match(/\S+ ?'[./]+legacy\//g) ?? [],
  );
  expect(mentions).toEqual(["import('./legacy/"]);
});

test.each([1, 2, 3])('link version %i carries TAP through CREATE and EXTEND', async (link) => {
  const [first, ...later] = await Promise.all(
    [await legacyRelay(), await legacyRelay(), await legacyRelay()].map(tapHop),
  );
  await expectEcho(await clientOf([changed(first, { link }), ...later]).dial(await echoServer()), 600_000);
});

test('CREATE and EXTEND carry ntor behind its tag, CREATE2 carries TAP, and modern peers are served as ever', async () => {
  const relays = [await legacyRelay(), await legacyRelay()];
  const tapKeys = await Promise.all(relays.map(async (relay) => parseTorHop((await tapHop(relay)).link).tapKey));
  const tagged = relays.map((relay, index) => changed(relay, { tap: tapKeys[index].toString('base64url') }));
  for (const path of [tagged, [await startRelay(), ...relays, await startRelay()]]) {
    await expectEcho(await clientOf(path).dial(await echoServer()), 100_000);
  }
  const tap = startTap(tapKeys[0]);
  const create = { command: CellCommand.create2, payload: encodeCreate2({ type: 0, request: tap.request }) };
  expect(tap.finish((await (await RawLink.to(relays[0])).ask(create)).payload.subarray(2))).toHaveLength(72);
});

test('without --legacy, all of it is refused', async () => {
  const relay = await startRelay();
  for (const link of [1, 2])
    await expect(openCircuit([changed(relay, { link }).link])).rejects.toMatchObject({ code: 'TLS_FAILED' });
  await expect(openCircuit([(await tapHop(relay)).link])).rejects.toMatchObject({ code: 'TOR_CIRCUIT_REFUSED' });
});

test.each([1, 2])('on link version %i each side proves its identity in TLS', async (version) => {
  const [near, far] = [(await nextKeys()).link, (await nextKeys()).link];
  const ends = await linkBetween(near, far, version);
  expect(ends.map((end) => [end.version, end.peer.fingerprint])).toEqual(
    [far, near].map(({ identity }) => [version, identity.fingerprint]),
  );
  const impostor = {
    ...far,
    certificates: new Map([...far.certificates, [CertType.rsaIdentity, near.certificates.get(CertType.rsaIdentity)]]),
  };
  await expect(linkBetween(near, impostor, version)).rejects.toMatchObject({ fault: 'peer' });
  expect((await linkBetween(impostor, near, version))[1].peer).toBeUndefined();
});

test("a responder's old-style certificate makes an initiator renegotiate", async () => {
  const [near, keys, tlsKey] = [(await nextKeys()).link, await nextKeys(), await newRsaKey(1024)];
  const issuer = { name: 'www.b.net', key: keys.identity.rsa };
  const certify = (subject) => makeX509(subject, issuer, Date.now() - DAY_MS, Date.now() + DAY_MS);
  const certificates = new Map([
    [CertType.rsaLink, await certify({ name: 'www.a.net', key: tlsKey })],
    [CertType.rsaIdentity, await certify(issuer)],
  ]);
  expect((await linkBetween(near, { ...keys.link, tlsKey, certificates }))[0].version).toBe(2);
  expect((await linkBetween(near, keys.link))[0].version).toBe(5);
});

/** Authenticates with AUTH0001 if that is offered, and otherwise not at all. */
async function authenticateWithRsa(relay, keys) {
  const hop = parseTorHop(relay.link);
  const recorder = new HelloRecorder(await dialTcp(hop.address));
  const socket = await startTls(recorder, { rejectUnauthorized: false, maxVersion: 'TLSv1.2' });
  closeLater({ close: () => socket.destroy() });
  const authMethods = rsaAuth(keys.rsaAuthKey, socket, recorder.randoms('client'));
  const options = { now: Date.now(), tlsCertificate: socket.getPeerCertificate().raw, netinfo: { time: 0, mine: [] } };
  const handshake = new InitiatorHandshake(options, hop, { ...keys, authMethods });
  for (socket.write(handshake.takeOutput()); !handshake.agreement; socket.write(handshake.takeOutput())) {
    handshake.receive(await readMessage(socket, handshake.parse));
  }
  return new RawLink({ ...handshake.agreement, socket });
}

test('AUTH0001 makes the initiator a relay, if the key is the certified one and the responder offers it', async () => {
  const [relay, modern, { link: keys }, service] = [
    await legacyRelay(),
    await startRelay(),
    await nextKeys(),
    await echoServer(),
  ];
  const firstAnswer = async (target) => {
    const circuit = await (await authenticateWithRsa(target, keys)).create(target);
    circuit.begin(service);
    return (await circuit.next()).command;
  };
  const [connected, refusedAsFirstHop] = [4, 3];
  expect([await firstAnswer(relay), await firstAnswer(modern)]).toEqual([connected, refusedAsFirstHop]);
  await authenticateWithRsa(relay, { ...keys, rsaAuthKey: await newRsaKey(1024) });
  await eventually(() => expect(relay.failures()).toEqual(['TOR_BAD_AUTHENTICATION']));
});

test('TLSSECRETS is made of the values that OpenSSL itself logs', async () => {
  const [relay, { link: keys }] = [await startRelay(), await nextKeys()];
  const recorder = new HelloRecorder(await dialTcp(relay.endpoints[0].address));
  const socket = connect({ socket: recorder, rejectUnauthorized: false, maxVersion: 'TLSv1.2' }).on('error', () => {});
  const [[line]] = await Promise.all([once(socket, 'keylog'), once(socket, 'secureConnect')]);
  const [, clientRandom, master] = String(line)
    .trim()
    .split(' ')
    .map((word) => Buffer.from(word, 'hex'));
  const randoms = recorder.randoms('client');
  expect([randoms.length, randoms.subarray(0, 32)]).toEqual([64, clientRandom]);
  const [method] = rsaAuth(keys.rsaAuthKey, socket, randoms);
  const fields = method.fields({ initiator: keys.identity, responder: keys.identity, transcript: Buffer.alloc(96) });
  expect(fields.subarray(-32)).toEqual(
    createHmac('sha256', master).update(randoms).update('Tor V3 handshake TLS cross-certification\0').digest(),
  );
});

test('TAP takes an old onion key, and refuses degenerate values from either side', async () => {
  const [current, old] = [await newRsaKey(1024), await newRsaKey(1024)];
  const client = startTap(rsaPublicDer(old));
  const { reply, keyMaterial } = answerTap(client.request, [current, old]);
  expect([client.request.length, reply.length, client.finish(reply)]).toEqual([186, 148, keyMaterial]);

  const prime = getDiffieHellman('modp2').getPrime();
  for (const value of [Buffer.alloc(128), Buffer.alloc(128).fill(1, 127), Buffer.from(prime.with(127, 0xfe)), prime]) {
    const key = randomBytes(16);
    const tail = createCipheriv('aes-128-ctr', key, Buffer.alloc(16)).update(value.subarray(70));
    const request = Buffer.concat([publicEncrypt(old, Buffer.concat([key, value.subarray(0, 70)])), tail]);
    expect(outcomeOf(() => answerTap(request, [old]))).toEqual({ code: 'TOR_DEGENERATE_KEY' });
    expect(outcomeOf(() => client.finish(Buffer.concat([value], 148)))).toEqual({ code: 'TOR_DEGENERATE_KEY' });
  }
});
