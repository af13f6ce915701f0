import { decodeIntroduce1, verifyEstablishIntro, verifyOnionDescriptor } from '@wayleave/core/tor/internal';
import { expectRobustDecoder, fuzzRuns, mutationsOf, outcomeOf } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OnionService } from '../../test/onion-service.ts';

const service = new OnionService();
const nonce = Buffer.alloc(20, 1);
const descriptor = service.descriptor();

test.each([
  ['ESTABLISH_INTRO', (bytes) => verifyEstablishIntro(bytes, nonce), service.establishIntro(nonce, { limit: [5, 9] })],
  ['INTRODUCE1', decodeIntroduce1, service.introduce1()],
  ['an onion service descriptor', (bytes) => verifyOnionDescriptor(bytes, 0), descriptor],
])('%s is read or refused, whatever its bytes', (_what, decode, sample) => {
  expect(() => decode(sample)).not.toThrow();
  expectRobustDecoder(decode, [sample]);
});

test('no change to the signed part of a descriptor passes', () => {
  const signed = descriptor.subarray(0, descriptor.lastIndexOf('signature '));
  fc.assert(
    fc.property(mutationsOf([descriptor]), (bytes) => {
      fc.pre(!bytes.subarray(0, signed.length).equals(signed));
      expect(outcomeOf(() => verifyOnionDescriptor(bytes, 0))).toEqual({ code: expect.stringMatching(/^TOR_/) });
    }),
    fuzzRuns(),
  );
});
