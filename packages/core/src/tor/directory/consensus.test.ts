import { FakeAuthority, fakeRelay, microdescriptorDigest, microdescriptorOf, outcomeOf } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { authorities, finish, listOf, NOW, signed, trust, verified } from '../../../test/tor-directory.ts';
import { hopOf, KeyCertificate, refreshTime, shareOfPaths, takeListed } from '../internal.ts';

const HOUR_MS = 3_600_000;
const relays = [0, 1, 2].map((number) => fakeRelay(number));
const [first, second] = authorities;
const refusal = (...args) => outcomeOf(() => verified(...args)).code;

test('a consensus that most authorities have signed gives its times, parameters and relays', () => {
  const text = signed(relays, { signers: [first, second], headerLines: ['params a=-1 cc_alg=2'], weights: 'Wgg=5' });
  const consensus = verified(text);
  expect(consensus).toMatchObject({ validAfter: NOW, freshUntil: NOW + HOUR_MS, validUntil: NOW + 3 * HOUR_MS });
  expect(Object.fromEntries([...consensus.params, ...consensus.weights])).toEqual({ a: -1, cc_alg: 2, Wgg: 5 });
  expect(consensus.relays.map(({ nickname }) => nickname).sort()).toEqual(['relay0', 'relay1', 'relay2']);
  const { host, port, fingerprint, ntorKey, edKey } = relays[1];
  expect(hopOf(listOf(relays).relays.get(fingerprint))).toEqual({
    address: { host, port },
    fingerprint: Buffer.from(fingerprint, 'hex'),
    ntorKey,
    edKey,
  });
});

test('no signature counts twice, or from a stranger, an expired key, SHA-1 or for another text', () => {
  const stranger = new FakeAuthority();
  const certificateOf = (authority, expiresAt) => new KeyCertificate(Buffer.from(authority.certificate(expiresAt)));
  const unsigned = signed(relays, { signers: [] });
  expect([
    refusal(signed(relays, { signers: [first] })),
    refusal(signed(relays, { signers: [first, first] })),
    refusal(signed(relays, { signers: [first, stranger] }), {
      certificates: [...trust.certificates, certificateOf(stranger)],
    }),
    refusal(signed(relays), { certificates: [certificateOf(first), certificateOf(second, NOW)] }),
    refusal(unsigned + first.signature(unsigned) + second.signature(unsigned, 'sha1')),
    refusal(signed(relays).replace('Bandwidth=1000', 'Bandwidth=9000')),
    refusal(signed(relays, { signers: [first] }), { identities: new Set([first.identity, second.identity]) }),
  ]).toEqual(Array(7).fill('TOR_TOO_FEW_SIGNATURES'));
});

test('a consensus is refused after its time, and long before it', () => {
  const at = (hours) => refusal(signed(relays), { now: NOW + hours * HOUR_MS });
  expect([-1.01, -1, 3, 3.01].map(at)).toEqual(['TOR_CONSENSUS_EARLY', undefined, undefined, 'TOR_CONSENSUS_EXPIRED']);
});

test('a key certificate is refused if it was changed, or added to', () => {
  const text = first.certificate();
  const changed = [text.replace('2100', '2200'), `${text}dir-key-expires 2200-01-01 00:00:00\n`];
  for (const each of changed) expect(() => new KeyCertificate(Buffer.from(each))).toThrow(/certificate is refused/);
});

test('an altered microdescriptor is not taken, and its neighbours are', () => {
  const texts = relays.map(microdescriptorOf).with(1, microdescriptorOf({ ...relays[1], ntorKey: Buffer.alloc(32) }));
  const [wanted, taken] = [relays.map(microdescriptorDigest), []];
  const from = { flavour: 'microdesc', fromPeer: true };
  const steps = takeListed(
    Buffer.from(texts.join('')),
    from,
    (digest) => wanted.includes(digest),
    (digest) => taken.push(digest),
  );
  expect([finish(steps), taken]).toEqual([1, [wanted[0], wanted[2]]]);
});

test('withholding the exits alone shows in the share of paths', () => {
  const many = Array.from({ length: 100 }, (_, number) =>
    fakeRelay(number, number < 4 ? { flags: 'Exit Running Valid' } : {}),
  );
  expect(shareOfPaths(listOf(many))).toBe(1);
  expect(shareOfPaths(listOf(many, {}, many.slice(3)))).toBeCloseTo(0.97 * 0.97 * 0.25);
});

test('caches ask for the next consensus before clients do, and all before it expires', () => {
  const minutes = (isCache, random) => (refreshTime(verified(signed(relays)), isCache, random) - NOW) / 60_000;
  expect([minutes(true, 0), minutes(true, 1), minutes(false, 0), minutes(false, 1)]).toEqual([62, 92, 105, 170.625]);
});
