import { fuzzRuns, inAnySplit, mutationsOf, outcomeOf } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeFrame, frameDecoder, Opcode } from './frames.ts';

function decode(reads) {
  const events = [];
  const record = (event) => void events.push(event);
  const feed = frameDecoder(true, 1000, { message: record, ping: record, close: record });
  return { outcome: outcomeOf(() => reads.forEach((read) => feed(Buffer.from(read)))), events };
}

test('any bytes in any split give the same messages, or the same coded error', () => {
  const sample = Buffer.concat([
    ...encodeFrame(Opcode.binary, Buffer.alloc(200, 7), 'random'),
    ...encodeFrame(Opcode.ping, Buffer.from('hi'), 'random'),
    ...encodeFrame(Opcode.close, Buffer.from([3, 232]), 'random'),
  ]);
  expect(decode([sample]).events).toEqual([Buffer.alloc(200, 7), Buffer.from('hi'), 1000]);
  fc.assert(
    fc.property(inAnySplit(mutationsOf([sample])), (reads) => {
      expect(decode(reads)).toEqual(decode([Buffer.concat(reads)]));
    }),
    fuzzRuns(),
  );
});
