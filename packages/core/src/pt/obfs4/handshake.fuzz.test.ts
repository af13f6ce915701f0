import { createCipheriv, createHmac } from 'node:crypto';
import { ed25519 } from '@noble/curves/ed25519.js';
import { expectRobustParser, outcomeOf } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { answerRequest, requestParser, startHandshake } from './handshake.ts';
import { pointOf, publicKeyOf } from './ntor.ts';

const HOUR = 3_600_000;
const NOW = 490_000.5 * HOUR;
const privateKey = Buffer.alloc(32, 5);
const bridge = { nodeId: Buffer.alloc(20, 1), privateKey, publicKey: publicKeyOf(privateKey) };

// The same "random" bytes in every run, so that the statistics below cannot fail by chance.
const stream = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16));
const random = (length: number) => stream.update(Buffer.alloc(length));

function exchange(server = bridge) {
  const client = startHandshake(bridge, NOW, random);
  return { ...client, ...answerRequest(server, requestParser(bridge, NOW)(client.request).value, random) };
}

function requestOf(representative: Buffer, padding: number) {
  const mac = (bytes: Buffer) => {
    return createHmac('sha256', Buffer.concat([bridge.publicKey, bridge.nodeId]))
      .update(bytes)
      .digest()
      .subarray(0, 16);
  };
  const marked = Buffer.concat([representative, Buffer.alloc(padding), mac(representative)]);
  return Buffer.concat([marked, mac(Buffer.concat([marked, Buffer.from('490000')]))]);
}

test('both ends get the same keys, and what follows the reply is left', () => {
  const { parseReply, reply, keys } = exchange();
  expect(parseReply(Buffer.concat([reply, random(9000)]))).toEqual({ value: keys, length: reply.length });
});

test('both parsers are robust', () => {
  const { request, reply, parseReply } = exchange();
  expectRobustParser(requestParser(bridge, NOW), [request, requestOf(random(32), 77)]);
  expectRobustParser(parseReply, [reply]);
});

test('a clock may be one hour out, but not two', () => {
  const { request } = exchange();
  const taken = [-2, -1, 0, 1, 2].map(
    (off) => 'value' in outcomeOf(() => requestParser(bridge, NOW + off * HOUR)(request)),
  );
  expect(taken).toEqual([false, true, true, true, false]);
});

test("a request's padding is 77 to 8128 bytes", () => {
  const parsed = (padding: number) =>
    outcomeOf(() => requestParser(bridge, NOW)(requestOf(random(32), padding))?.length);
  expect([76, 77, 8128, 8129].map(parsed)).toEqual([{}, { value: 141 }, { value: 8192 }, { code: 'OBFS4_NO_MARK' }]);
});

test('a server that knows the cert but not its private key is found out', () => {
  const { parseReply, reply } = exchange({ ...bridge, privateKey: Buffer.alloc(32, 9) });
  expect(outcomeOf(() => parseReply(reply))).toEqual({ code: 'OBFS4_BAD_AUTH' });
});

test('a key of low order is refused', () => {
  const { value } = requestParser(bridge, NOW)(requestOf(Buffer.alloc(32), 100));
  expect(outcomeOf(() => answerRequest(bridge, value, random))).toEqual({ code: 'OBFS4_WEAK_KEY' });
});

describe('over 2,000 handshakes', () => {
  const COUNT = 2000;
  let made: ReturnType<typeof exchange>[] | undefined;
  const messages = (side: 'request' | 'reply') =>
    (made ??= Array.from({ length: COUNT }, () => exchange())).map((each) => each[side]);

  test.for(['request', 'reply'] as const)("each bit of the %s's representative is balanced", (side) => {
    for (let bit = 0; bit < 256; bit++) {
      const ones = messages(side).filter((message) => (message[bit >> 3] >> (bit & 7)) & 1).length;
      // Four and a half standard deviations.
      expect(Math.abs(ones - COUNT / 2), `bit ${bit}`).toBeLessThan(100);
    }
  });

  test.for(['request', 'reply'] as const)("the %s's points fall evenly in all eight cosets", (side) => {
    const { Fp, Fn } = ed25519.Point;
    // Multiplying by the prime order leaves the low-order part. A point and its negative have one u, so a coin picks
    // the sign, as it would for a uniform point.
    const counts = new Map<string, number>();
    for (const message of messages(side).slice(0, 1000)) {
      const u = Fp.fromBytes(pointOf(message.subarray(0, 32)));
      const encoded = Fp.toBytes(Fp.div(Fp.sub(u, 1n), Fp.add(u, 1n)));
      encoded[31] |= random(1)[0] & 0x80;
      const point = ed25519.Point.fromBytes(encoded);
      const coset = point
        .multiplyUnsafe(Fn.ORDER - 1n)
        .add(point)
        .toHex();
      counts.set(coset, (counts.get(coset) ?? 0) + 1);
    }
    expect(counts.size).toBe(8);
    for (const count of counts.values()) expect(Math.abs(count - 125)).toBeLessThan(47);
  });

  test.for([
    ['request', 141, 8192],
    ['reply', 96, 8147],
  ] as const)("the %s's length spans %i to %i", ([side, least, most]) => {
    const lengths = messages(side).map(({ length }) => length);
    for (const slack of [Math.min(...lengths) - least, most - Math.max(...lengths)]) {
      expect(slack).toBeGreaterThanOrEqual(0);
      expect(slack).toBeLessThan(50);
    }
  });
});
