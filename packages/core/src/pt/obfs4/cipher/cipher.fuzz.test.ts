import { fuzzRuns } from '@wayleave/testkit';
import fc from 'fast-check';
import sodium from 'sodium-native';
import { expect, test } from 'vitest';
import { FrameCipher } from './frame-cipher.ts';
import { At, kernel } from './kernel.ts';
import { CHAIN_BLOCK } from './siphash.ts';

const { heap } = kernel;

// Carries go wrong at the extremes, which uniform bytes never reach.
const bytes = (minLength: number, maxLength = minLength) =>
  fc
    .oneof(
      fc.uint8Array({ minLength, maxLength, size: 'max' }),
      fc.uint8Array({ minLength, maxLength, size: 'max', min: 0xfe }),
      fc.array(fc.constantFrom(0, 0, 0xff, 0xff, 0xfb, 1), { minLength, maxLength, size: 'max' }),
    )
    .map((each) => Buffer.from(each));

function libraryBox(key: Buffer, count: number, text: Buffer) {
  const nonce = Buffer.concat([key.subarray(32, 48), Buffer.alloc(8)]);
  nonce.writeBigUInt64BE(BigInt(count), 16);
  const box = Buffer.alloc(text.length + 16);
  sodium.crypto_secretbox_easy(box, text, nonce, key.subarray(0, 32));
  return box;
}

function ourTag(key: Buffer, message: Buffer) {
  heap.set(key, At.stream);
  heap.set(message, At.work);
  kernel.authenticate(At.tag, At.work, message.length, At.stream);
  return heap.toString('hex', At.tag, At.tag + 16);
}

function libraryTag(key: Buffer, message: Buffer) {
  const tag = Buffer.alloc(16);
  sodium.crypto_onetimeauth(tag, message, key);
  return tag.toString('hex');
}

test("boxes are libsodium's, and the bytes around them are left alone", () => {
  const property = fc.property(
    bytes(72),
    fc.array(bytes(0, 1430), { maxLength: 3 }),
    fc.nat(15),
    (key, texts, skew) => {
      const cipher = new FrameCipher(key);
      const box = At.work + 16 + skew;
      texts.forEach((text, index) => {
        heap.fill(0xaa, At.work, At.work + 2000);
        cipher.enter();
        heap.set(text, box + 16);
        cipher.seal(box, text.length);
        cipher.leave();
        const margin = 'aa'.repeat(16);
        const expected = libraryBox(key, index + 1, text).toString('hex');
        expect(heap.toString('hex', box - 16, box + text.length + 32)).toBe(margin + expected + margin);
      });
    },
  );
  fc.assert(property, fuzzRuns());
});

test("libsodium's boxes open, and none does with a bit changed", () => {
  const property = fc.property(bytes(72), bytes(0, 1430), fc.nat(), (key, text, bit) => {
    const opened = (box: Buffer) => {
      const cipher = new FrameCipher(key);
      cipher.enter();
      heap.set(box, At.work);
      return cipher.open(At.work, text.length) && heap.toString('hex', At.work + 16, At.work + box.length);
    };
    const box = libraryBox(key, 1, text);
    expect(opened(box)).toBe(text.toString('hex'));
    for (const at of [bit % 16, bit % box.length]) {
      const forged = Buffer.from(box);
      forged[at] ^= 1 << (bit % 8);
      expect(opened(forged)).toBe(false);
    }
  });
  fc.assert(property, fuzzRuns());
});

test("Poly1305 is libsodium's for any key", () => {
  const property = fc.property(bytes(32), bytes(0, 200), (key, message) => {
    expect(ourTag(key, message)).toBe(libraryTag(key, message));
  });
  fc.assert(property, fuzzRuns(3000));
});

test('Poly1305 reduces sums on both sides of its prime', () => {
  // With r = 1 the sum is that of the blocks, each with 2^128 added: here 2^130 - 2 - less.
  const key = Buffer.concat([Buffer.of(1)], 32);
  for (let less = 0; less < 8; less++) {
    const message = Buffer.alloc(32, 0xff);
    message[0] -= less;
    expect(ourTag(key, message)).toBe(libraryTag(key, message));
  }
});

test("each block of the chain is libsodium's SipHash of all before it", () => {
  const property = fc.property(bytes(24), (seed) => {
    const cipher = new FrameCipher(Buffer.concat([Buffer.alloc(48), seed]));
    // More than 32 blocks, so that the length byte wraps.
    for (let hashed = seed.subarray(16); hashed.length < 320;) {
      const block = Buffer.alloc(8);
      sodium.crypto_shorthash(block, hashed, seed.subarray(0, 16));
      cipher.enter();
      expect(cipher.nextMask()).toBe(block.readUInt16BE());
      expect(heap.toString('hex', At.chain + CHAIN_BLOCK, At.chain + CHAIN_BLOCK + 8)).toBe(block.toString('hex'));
      cipher.leave();
      hashed = Buffer.concat([hashed, block]);
    }
  });
  fc.assert(property, fuzzRuns(50));
});
