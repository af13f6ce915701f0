import { CertType, ed25519Auth, InitiatorHandshake, parseDescriptor, ResponderHandshake } from '@wayleave/core/tor';
import { expectRobustDecoder, fuzzRuns, inAnySplit, mutationsOf, outcomeOf } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nextKeys, startRelay } from '../../test/relays.ts';

/** Feeds the chunks in, and gives all that the handshake said. */
function feed(handshake, chunks) {
  let rest = Buffer.alloc(0);
  for (const chunk of chunks) {
    rest = Buffer.concat([rest, chunk]);
    for (let parsed; !handshake.agreement && (parsed = handshake.parse(rest)); rest = rest.subarray(parsed.length)) {
      handshake.receive(parsed.value);
    }
  }
  return handshake.takeOutput();
}

async function parties({ exported = [0, 0] } = {}) {
  const [near, far] = [(await nextKeys()).link, (await nextKeys()).link];
  const credentials = (keys, secret) => ({
    ...keys,
    authMethods: [ed25519Auth(keys.authKey, () => Buffer.alloc(32, secret))],
  });
  const netinfo = { time: 1, yours: '::1', mine: ['2001:db8::1', '192.0.2.1'] };
  const options = { now: Date.now(), tlsCertificate: far.certificates.get(CertType.rsaLink), netinfo };
  return {
    near,
    far,
    initiator: () => new InitiatorHandshake(options, far.identity, credentials(near, exported[0])),
    responder: () => new ResponderHandshake(options, credentials(far, exported[1])),
  };
}

function converse(initiator, responder) {
  const versions = initiator.takeOutput();
  const answer = feed(responder, [versions]);
  const proof = feed(initiator, [answer]);
  feed(responder, [proof]);
  return { versions, answer, proof };
}

test('whatever an initiator is sent, it refuses it, waits, or has proven the relay it expected', async () => {
  const { initiator, responder, far } = await parties();
  const { answer } = converse(initiator(), responder());
  fc.assert(
    fc.property(inAnySplit(mutationsOf([answer])), (chunks) => {
      const handshake = initiator();
      outcomeOf(() => feed(handshake, chunks));
      expect((handshake.agreement?.peer ?? far.identity).fingerprint).toEqual(far.identity.fingerprint);
    }),
    fuzzRuns(),
  );
});

test("whatever a responder is sent, another link's cells never authenticate anyone", async () => {
  const { initiator, responder, near } = await parties();
  const honest = responder();
  const { versions, proof } = converse(initiator(), honest);
  expect(honest.agreement).toMatchObject({
    version: 5,
    peer: { edKey: near.identity.edKey },
    peerAddresses: ['2001:db8::1', '192.0.2.1'],
  });
  fc.assert(
    fc.property(inAnySplit(mutationsOf([Buffer.concat([versions, proof])])), (chunks) => {
      const handshake = responder();
      outcomeOf(() => feed(handshake, chunks));
      expect(handshake.agreement?.peer).toBeUndefined();
    }),
    fuzzRuns(),
  );
});

test('a handshake passed on between two TLS sessions does not authenticate', async () => {
  const { initiator, responder } = await parties({ exported: [1, 2] });
  expect(outcomeOf(() => converse(initiator(), responder()))).toEqual({ code: 'TOR_BAD_AUTHENTICATION' });
});

test('a changed descriptor is refused, or says what it said before', async () => {
  const text = await (await startRelay()).descriptor();
  const original = parseDescriptor(text);
  expectRobustDecoder(
    (bytes) => expect(parseDescriptor(bytes.toString('latin1'))).toEqual(original),
    [Buffer.from(text)],
  );
});
