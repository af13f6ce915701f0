import { createHash } from 'node:crypto';
import { fuzzRuns } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LibraryDigest, PlainStateDigest } from './running-digest.ts';
import { loadSha1Core } from './sha1-core.ts';

const core = loadSha1Core();

const step = fc.record({
  which: fc.nat(1),
  bytes: fc.oneof(fc.uint8Array({ minLength: 509, maxLength: 509 }), fc.uint8Array({ maxLength: 509, size: 'max' })),
  claim: fc.constantFrom('none', 'right', 'wrong'),
});

test.each([
  ['ours', () => new PlainStateDigest(core)],
  ['the fallback', () => new LibraryDigest()],
])("%s agrees with the library's SHA-1, for digests that take turns, and forgets what it refused", (_name, create) => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
      const digests = [create(), create()];
      const hashes = [createHash('sha1'), createHash('sha1')];
      for (const { which, bytes, claim } of steps) {
        const tag = hashes[which].copy().update(bytes).digest().readUInt32BE();
        const onlyIf = { none: undefined, right: tag, wrong: (tag ^ 1) >>> 0 }[claim];
        expect(digests[which].add(Buffer.from(bytes), onlyIf)).toBe(tag);
        if (claim !== 'wrong') hashes[which].update(bytes);
      }
      expect(digests.map((digest) => digest.value())).toEqual(hashes.map((hash) => hash.digest()));
    }),
    fuzzRuns(),
  );
});

test('ours still agrees once the length in bits needs more than 32', () => {
  const [digest, hash] = [new PlainStateDigest(core), createHash('sha1')];
  const block = Buffer.alloc(509 * 1024, 7);
  const payload = block.subarray(0, 509);
  for (let length = 0; length <= 2 ** 29; length += block.length) {
    hash.update(block);
    for (let count = 0; count < 1024; count++) digest.add(payload);
  }
  expect(digest.value()).toEqual(hash.digest());
});
