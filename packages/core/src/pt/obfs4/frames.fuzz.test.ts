import { randomBytes } from 'node:crypto';
import { fuzzRuns, inAnySplit, mutationsOf, outcomeOf } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameCipher } from './cipher/frame-cipher.ts';
import { At, kernel } from './cipher/kernel.ts';
import { FrameDecoder, FrameEncoder } from './frames.ts';

const KEY = Buffer.alloc(72, 7);
const NOISE = randomBytes(600_000);

/** A first frame around any text at all. */
function frameOf(text: Buffer) {
  const cipher = new FrameCipher(KEY);
  cipher.enter();
  kernel.heap.writeUInt16BE((text.length + 16) ^ cipher.nextMask(), At.work);
  kernel.heap.set(text, At.work + 18);
  cipher.seal(At.work + 2, text.length);
  return Buffer.from(kernel.heap.subarray(At.work, At.work + 18 + text.length));
}

test('bursts of any size come out whole in any split, while another connection uses the kernel', () => {
  const size = fc.oneof(fc.nat(3000), fc.nat(NOISE.length), fc.constantFrom(1427, 1428, 262_568, 262_569));
  const bursts = fc.array(fc.tuple(size, fc.array(fc.nat(1427), { maxLength: 2 })), { maxLength: 3 });
  const streams = bursts.chain((list) => {
    const encoder = new FrameEncoder(KEY);
    const wire = Buffer.concat(list.map(([length, paddings]) => encoder.encode(NOISE.subarray(0, length), paddings)));
    return fc.tuple(fc.constant(list), inAnySplit(fc.constant(wire)));
  });
  const other = new FrameEncoder(Buffer.alloc(72, 9));
  const property = fc.property(streams, ([list, chunks]) => {
    const decoder = new FrameDecoder(KEY);
    const payloads = chunks.map((chunk) => {
      other.encode(NOISE.subarray(0, 5000));
      return decoder.decode(chunk);
    });
    decoder.end();
    return Buffer.concat(payloads).equals(Buffer.concat(list.map(([length]) => NOISE.subarray(0, length))));
  });
  fc.assert(property, fuzzRuns(100));
});

test('a changed stream yields a coded error or a start of the payload, and nothing else', () => {
  const payload = NOISE.subarray(0, 3000);
  const property = fc.property(inAnySplit(mutationsOf([new FrameEncoder(KEY).encode(payload, [9])])), (chunks) => {
    const decoder = new FrameDecoder(KEY);
    const got: Buffer[] = [];
    outcomeOf(() => chunks.forEach((chunk) => got.push(decoder.decode(chunk))));
    return payload.indexOf(Buffer.concat(got)) === 0;
  });
  fc.assert(property, fuzzRuns());
});

test('any packet that a peer seals yields its payload or a coded error', () => {
  const property = fc.property(mutationsOf([Buffer.from('\0\0\x02hi\0\0'), Buffer.alloc(0)]), (text) => {
    const fits = text.length >= 3 && text.readUInt16BE(1) <= text.length - 3;
    const payload = fits && text[0] === 0 ? text.subarray(3, 3 + text.readUInt16BE(1)) : Buffer.alloc(0);
    const outcome = outcomeOf(() => new FrameDecoder(KEY).decode(frameOf(text)));
    expect(outcome).toEqual(fits ? { value: payload } : { code: 'OBFS4_BAD_PACKET' });
  });
  fc.assert(property, fuzzRuns());
});

test('an impossible length fails only once a possible count of bytes has followed', () => {
  const decoder = new FrameDecoder(KEY);
  expect(decoder.decode(frameOf(Buffer.alloc(1431)).subarray(0, 17))).toHaveLength(0);
  expect(outcomeOf(() => decoder.decode(Buffer.alloc(1446)))).toEqual({ code: 'OBFS4_BAD_FRAME' });
});

test('an end anywhere inside a frame is an error', () => {
  const frame = new FrameEncoder(KEY).encode(Buffer.from('hello'));
  for (let length = 1; length < frame.length; length++) {
    const decoder = new FrameDecoder(KEY);
    decoder.decode(frame.subarray(0, length));
    expect(outcomeOf(() => decoder.end())).toEqual({ code: 'OBFS4_TRUNCATED' });
  }
});

test('a seed is kept apart from the payload', () => {
  const [decoder, seed] = [new FrameDecoder(KEY), randomBytes(24)];
  const frame = new FrameEncoder(KEY).encodeSeed(seed);
  expect([frame.length, decoder.decode(frame).length, decoder.seed]).toEqual([45, 0, seed]);
});
