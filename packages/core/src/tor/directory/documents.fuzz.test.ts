import { expectRobustDecoder, fakeRelay, fuzzRuns, microdescriptorOf, mutationsOf, outcomeOf } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { authorities, finish, NOW, signed, verified } from '../../../test/tor-directory.ts';
import { applyConsensusDiff, choosePath, hopOf, KeyCertificate, listRelays, makeConsensusDiff } from '../internal.ts';
import { MAX_CONSENSUS_BYTES, parseConsensus, parseTorNetwork, takeListed } from '../internal.ts';

const lines = ['family $AB name', 'family-ids ed25519:a', 'p accept 80,400-500', 'p6 reject 25'];
const relays = [0, 1, 2].map((number) => fakeRelay(number, { lines, entryLines: [`a [2001:db${number}::1]:1`] }));
const consensus = verified(signed(relays));
const sign = (unsigned) => unsigned + authorities.map((authority) => authority.signature(unsigned)).join('');

test('a changed consensus is refused, or says the same', () => {
  fc.assert(
    fc.property(mutationsOf([consensus.bytes]), (bytes) => {
      expect(outcomeOf(() => verified(bytes).digest).value ?? consensus.digest).toBe(consensus.digest);
    }),
    fuzzRuns(),
  );
});

test('whatever the authorities sign gives a consensus or a coded error', () => {
  const unsigned = signed(relays, { signers: [], headerLines: ['params a=1'], weights: 'Wgg=1' });
  expectRobustDecoder((bytes) => verified(sign(bytes.toString())), [Buffer.from(unsigned)]);
});

test('whatever a relay has in its microdescriptor gives a path or a coded error', () => {
  const documents = consensus.relays.map(({ digest }, index) => [
    digest,
    Buffer.from(microdescriptorOf(relays[index])),
  ]);
  const [[digest, sample]] = documents;
  expectRobustDecoder(
    (bytes) => {
      for (const flavour of ['microdesc', 'ns'])
        finish(takeListed(bytes, { flavour, fromPeer: true }, Boolean, () => {}));
      const list = finish(listRelays(consensus, new Map([...documents, [digest, bytes]])));
      for (const relay of list.relays.values()) expect(hopOf(relay).ntorKey).toHaveLength(32);
      return outcomeOf(() => choosePath(list, { target: undefined, entry: () => 'bridge', random: () => 0 }));
    },
    [sample],
  );
});

test('any key certificate and any network file gives a value or a coded error', () => {
  expectRobustDecoder((bytes) => new KeyCertificate(bytes), [Buffer.from(authorities[0].certificate())]);
  const id = 'A'.repeat(40);
  const torrc = `${authorities[0].line(80)}\nFallbackDir 192.0.2.1:80 orport=1 id=${id}\nBridge obfs4 [::1]:1 \\\n ${id} a=b\n`;
  expectRobustDecoder((bytes) => parseTorNetwork(bytes.toString()), [Buffer.from(torrc)]);
});

const relaySets = fc
  .uniqueArray(fc.tuple(fc.nat(12), fc.nat(2), fc.boolean()), { selector: ([number]) => number })
  .map((rows) =>
    rows.map(([number, bandwidth, has6]) => fakeRelay(number, { bandwidth, entryLines: has6 ? ['a [::1]:1'] : [] })),
  );

test('a diff turns any consensus into any other', () => {
  fc.assert(
    fc.property(relaySets, relaySets, (before, after) => {
      const [from, to] = [verified(signed(before)), verified(signed(after, { validAfter: NOW + 1000 }))];
      expect(String(finish(applyConsensusDiff(from, finish(makeConsensusDiff(from, to)))))).toBe(String(to.bytes));
    }),
    fuzzRuns(100),
  );
});

test('a diff holds only what changed, and a changed diff gives the same or is refused', () => {
  const to = verified(signed(relays.with(1, { ...relays[1], bandwidth: 7 })));
  const diff = finish(makeConsensusDiff(consensus, to));
  expect(String(diff)).toMatch(
    /^network-status-diff-version 1\nhash \w{64} \w{64}\n\d+,\$d\n\d+a\ndirectory-signature [^.]*\.\n\d+c\nw Bandwidth=7\n\.\n$/,
  );
  fc.assert(
    fc.property(mutationsOf([diff]), (bytes) => {
      expect(String(outcomeOf(() => finish(applyConsensusDiff(consensus, bytes))).value ?? to.bytes)).toBe(
        String(to.bytes),
      );
    }),
    fuzzRuns(),
  );
});

test('a consensus is limited in its size, its signatures and the size of an entry', () => {
  expect(() => parseConsensus(Buffer.alloc(MAX_CONSENSUS_BYTES + 1))).toThrow(/is over 67108864 bytes/);
  expect(() => verified(signed(relays, { signers: Array(65).fill(authorities[0]) }))).toThrow(/over 64 signatures/);
  expect(() => verified(signed([fakeRelay(0, { entryLines: ['x'.repeat(131_072)] })]))).toThrow(/over 131072 bytes/);
});
