import { randomBytes, sign } from 'node:crypto';
import { CertType, curveKeyPair, edCertificateBody, makeCrossCertificate, makeEdCertificate } from '@wayleave/core/tor';
import { eventually, readUntilClosed } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { rawRelay, RawLink } from '../../test/raw-peer.ts';
import { changed, clientOf, nextKeys, startRelay } from '../../test/relays.ts';
import { openCircuit } from '../index.ts';
import { DAY_MS, newRsaKey } from '../keys/key-file.ts';
import { makeX509 } from '../keys/x509.ts';

const { rsaLink, rsaIdentity, signing, tlsLink, auth, rsaToEd } = CertType;
const inDays = (days) => Date.now() + days * DAY_MS;
const stranger = curveKeyPair('Ed25519');
const [otherRsa, largeRsa] = await Promise.all([newRsaKey(1024), newRsaKey(2048)]);

const x509 = (key, issuer, from = -1, to = 1) =>
  makeX509({ name: 'a', key }, { name: 'b', key: issuer }, inDays(from), inDays(to));
const ed = (type, key, signer, days = 1) => makeEdCertificate({ type, key, expiresAt: inDays(days) }, signer);
const flipLast = (bytes) => Buffer.from(bytes.with(-1, bytes.at(-1) ^ 1));
const certifiedKey = (keys, type) => keys.link.certificates.get(type).subarray(7, 39);

/** The keys with one certificate replaced, or left out. TLS goes on showing the true one. */
async function forged(keys, type, make) {
  const replacement = await make(keys, keys.link.certificates.get(type));
  const entries = [...keys.link.certificates].flatMap(([each, bytes]) => {
    return (each === type ? [replacement ?? []].flat() : [bytes]).map((value) => [each, value]);
  });
  const certificates = Object.assign(entries, { get: (each) => keys.link.certificates.get(each) });
  return { ...keys.link, certificates };
}

function withCriticalExtension(keys) {
  const plain = edCertificateBody(
    { type: signing, key: keys.link.signingKey.publicKey, expiresAt: inDays(1) },
    keys.identity.ed.publicKey,
  );
  const body = Buffer.concat([plain.with(39, 2), Buffer.of(0, 0, 99, 1)]);
  return Buffer.concat([body, sign(null, body, keys.identity.ed.privateKey)]);
}

const sharedFaults = (leaf) => [
  ...[rsaIdentity, signing, leaf, rsaToEd].flatMap((type) => [
    [`certificate ${type} is missing`, type, () => undefined, /missing/],
    [`certificate ${type} comes twice`, type, (_, bytes) => [bytes, bytes], /of one type/],
    [`certificate ${type} is badly signed`, type, (_, bytes) => flipLast(bytes), /badly signed/],
  ]),
  ['the identity is not X.509', rsaIdentity, () => randomBytes(300), /not X.509/],
  ['the identity has expired', rsaIdentity, ({ identity }) => x509(identity.rsa, identity.rsa, -9, -1), /expired/],
  [
    'the identity is not valid yet',
    rsaIdentity,
    ({ identity }) => x509(identity.rsa, identity.rsa, 5, 9),
    /not valid yet/,
  ],
  ['the identity is not self-signed', rsaIdentity, ({ identity }) => x509(identity.rsa, otherRsa), /badly signed/],
  ['the identity is not RSA-1024', rsaIdentity, () => x509(largeRsa, largeRsa), /RSA-1024/],
  [
    'the signing key has expired',
    signing,
    (keys) => ed(signing, certifiedKey(keys, signing), keys.identity.ed, -1),
    /expired/,
  ],
  [
    'the signing key is from another identity',
    signing,
    (keys) => ed(signing, certifiedKey(keys, signing), stranger),
    /another identity/,
  ],
  ['the signing key has an unknown critical extension', signing, withCriticalExtension, /critical extension/],
  ['the leaf has expired', leaf, (keys) => ed(leaf, certifiedKey(keys, leaf), keys.link.signingKey, -1), /expired/],
  [
    'the leaf is from another signing key',
    leaf,
    (keys) => ed(leaf, certifiedKey(keys, leaf), stranger),
    /badly signed/,
  ],
  ['the leaf is of another type', leaf, (keys) => ed(9, certifiedKey(keys, leaf), keys.link.signingKey), /or type/],
  [
    'the cross-certificate has expired',
    rsaToEd,
    ({ identity }) => makeCrossCertificate(identity.ed.publicKey, inDays(-1), identity.rsa),
    /expired/,
  ],
  [
    'the cross-certificate is for another key',
    rsaToEd,
    ({ identity }) => makeCrossCertificate(stranger.publicKey, inDays(1), identity.rsa),
    /another identity/,
  ],
  [
    'the cross-certificate is from another key',
    rsaToEd,
    ({ identity }) => makeCrossCertificate(identity.ed.publicKey, inDays(1), otherRsa),
    /badly signed/,
  ],
];

describe('an initiator closes the link', () => {
  test.each([
    ...sharedFaults(tlsLink),
    [
      'the leaf is for another TLS certificate',
      tlsLink,
      ({ link }) => ed(tlsLink, randomBytes(32), link.signingKey),
      /another TLS/,
    ],
    [
      'the link certificate is for another TLS key',
      rsaLink,
      ({ identity }) => x509(otherRsa, identity.rsa),
      /another TLS key/,
    ],
    ['the link certificate is from another key', rsaLink, ({ link }) => x509(link.tlsKey, otherRsa), /badly signed/],
    [
      'the link certificate has expired',
      rsaLink,
      ({ link, identity }) => x509(link.tlsKey, identity.rsa, -9, -1),
      /expired/,
    ],
  ])('when %s', async (_fault, type, make, message) => {
    const relay = await rawRelay((keys) => forged(keys, type, make));
    await expect(openCircuit([relay.link])).rejects.toMatchObject({
      code: 'TOR_BAD_CERTIFICATE',
      message: expect.stringMatching(message),
    });
    await expect(relay.accepted).rejects.toThrow(/reset|closed/i);
  });

  test.each([
    ['id', 'AB'.repeat(20)],
    ['ed', stranger.publicKey.toString('base64url')],
  ])('when the relay is not the one that %s names', async (name, value) => {
    const relay = await rawRelay();
    await expect(openCircuit([changed(relay, { [name]: value }).link])).rejects.toMatchObject({
      code: 'TOR_WRONG_IDENTITY',
    });
    await expect(relay.accepted).rejects.toThrow(/reset|closed/i);
  });
});

test('RSA certificates alone prove a relay only to those who expect no Ed25519 key, and only both together', async () => {
  const showing = (...types) => {
    return rawRelay(({ link }) => {
      const entries = [...link.certificates].filter(([type]) => types.includes(type));
      return { ...link, certificates: Object.assign(entries, { get: (type) => link.certificates.get(type) }) };
    });
  };
  const [old, lacking] = [await showing(rsaLink, rsaIdentity), await showing(rsaIdentity)];
  expect((await RawLink.to(changed(old, { ed: undefined }))).peer.edKey).toBeUndefined();
  await expect(RawLink.to(old)).rejects.toMatchObject({ code: 'TOR_WRONG_IDENTITY' });
  await expect(RawLink.to(changed(lacking, { ed: undefined }))).rejects.toThrow(/certificate 1 is missing/);
});

describe('a responder closes the link, and only that one,', () => {
  async function expectRefusal(forge, code, message) {
    const relay = await startRelay();
    const bystander = await (await RawLink.to(relay)).create(relay);
    await readUntilClosed((await RawLink.to(relay, { keys: await forge(await nextKeys()) })).socket);
    await eventually(() =>
      expect(relay.log.records).toEqual([expect.objectContaining({ code, msg: expect.stringMatching(message) })]),
    );
    expect((await bystander.link.create(relay)).id).toBe(bystander.id + 1);
  }

  test.each(sharedFaults(auth))('when %s', (_fault, type, make, message) => {
    return expectRefusal((keys) => forged(keys, type, make), 'TOR_BAD_CERTIFICATE', message);
  });

  test('when AUTHENTICATE is signed with another key', () => {
    return expectRefusal(({ link }) => ({ ...link, authKey: stranger }), 'TOR_BAD_AUTHENTICATION', /badly signed/);
  });

  test('when AUTHENTICATE names another initiator', () => {
    const forge = ({ link }) => ({ ...link, identity: { ...link.identity, edKey: stranger.publicKey } });
    return expectRefusal(forge, 'TOR_BAD_AUTHENTICATION', /not for this link/);
  });
});

test('a relay that finds the wrong identity at the next hop says so, and the client names that hop', async () => {
  const [first, second] = [await startRelay(), await startRelay()];
  await expect(clientOf([first, changed(second, { id: 'AB'.repeat(20) })]).resolve('a.test')).rejects.toMatchObject({
    code: 'TOR_WRONG_IDENTITY',
    hop: second.link.split('?')[0],
  });
});
