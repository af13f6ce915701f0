import { consensusOf, FakeAuthority, microdescriptorDigest, microdescriptorOf } from '@wayleave/testkit';
import { KeyCertificate, listRelays, parseConsensus, verifyConsensus } from '../src/tor/internal.ts';

export const NOW = Date.UTC(2026, 0, 1);
export const authorities = [new FakeAuthority(), new FakeAuthority(), new FakeAuthority()];
export const trust = {
  identities: new Set(authorities.map(({ identity }) => identity)),
  certificates: authorities.map((authority) => new KeyCertificate(Buffer.from(authority.certificate()))),
  now: NOW,
};

export function finish(steps) {
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

export const signed = (relays, changes = {}) =>
  consensusOf({ relays, signers: authorities, validAfter: NOW, ...changes });

export function verified(text, changes = {}, flavour = 'microdesc') {
  return finish(verifyConsensus(parseConsensus(Buffer.from(text)), flavour, { ...trust, ...changes }));
}

export function listOf(relays, changes = {}, known = relays) {
  const documents = new Map(
    known.map((relay) => [microdescriptorDigest(relay), Buffer.from(microdescriptorOf(relay))]),
  );
  return finish(listRelays(verified(signed(relays, changes)), documents));
}

/** Park and Miller's generator. */
export function seeded(seed = 12_345) {
  return () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
}
