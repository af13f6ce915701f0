import { expectRobustDecoder, expectRobustParser, fuzzRuns, outcomeOf } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as pt from './index.ts';

const text = (...samples: string[]) => samples.map((sample) => Buffer.from(sample, 'latin1'));
const key = fc.stringMatching(/^[a-z][a-z\\;:=,&-]{0,5}$/);
const args = fc.dictionary(key, fc.string({ maxLength: 20 }), { maxKeys: 5, noNullPrototype: true });
const STUN = Buffer.concat([Buffer.from('000100042112a442', 'hex'), Buffer.alloc(16, 1)]);
const CHANNEL_DATA = Buffer.from('4001000568656c6c6f', 'hex');

test('arguments survive each of their forms', () => {
  const address = { host: '::1', port: 1 };
  const property = fc.property(args, (given) => {
    expect(pt.argsOfCredentials(pt.credentialsOfArgs(given))).toEqual(given);
    expect(pt.parseJsonArgs(pt.encodeJsonArgs(given)).value).toEqual(given);
    expect(pt.parseTransportOptions(pt.formatTransportOptions({ a: given, b: { x: 'y' } }))('a')).toEqual(given);
    expect(pt.parseBridge(pt.formatBridgeLink({ transport: 'a', address, args: given })).args).toEqual(given);
  });
  fc.assert(property, fuzzRuns());
});

test('no text can forge a line, and a LOG line gives it back', () => {
  const property = fc.property(
    fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: 'binary-ascii' })),
    (message) => {
      const line = pt.formatPtMessage({ keyword: 'LOG', fields: { MESSAGE: message } });
      expect(line + pt.formatPtMessage({ keyword: 'ENV-ERROR', message })).toMatch(/^[ -~]+$/);
      expect(pt.parsePtMessage(line)).toEqual({ keyword: 'LOG', fields: { MESSAGE: message } });
    },
  );
  fc.assert(property, fuzzRuns());
});

test('the readers of text are robust', () => {
  expectRobustDecoder((bytes) => pt.parseBridge(bytes.toString()), text('Bridge a [::1]:1 k=v', 'a://b:1/c?d=%20&e=f'));
  expectRobustDecoder(
    (bytes) => pt.parseTransportOptions(bytes.toString())('a'),
    text('a:k=v\\;;b=c', '{"a":{"b":1}}'),
  );
  expectRobustDecoder((user) => pt.argsOfCredentials({ user, password: Buffer.of(0) }), text('k=v;a=\\\\'));
  expectRobustDecoder(
    (bytes) => pt.parsePtMessage(bytes.toString()),
    text('SMETHOD a b:1 ARGS:c=d,e=f', 'LOG A="\\1\\n"'),
  );
  expectRobustDecoder((bytes) => pt.meekTurnOf(new Map([['x-session-turn', bytes.toString()]])), text('12 end full'));
  expectRobustDecoder(pt.parseAuthCookie, text(`! Extended ORPort Auth Cookie !\n${'k'.repeat(32)}`));
});

test('the stream parsers are robust', () => {
  expectRobustParser(pt.parseJsonArgs, [pt.encodeJsonArgs({ cert: 'abc', 'iat-mode': '0' })]);
  expectRobustParser(pt.parseAuthTypes, text('\x02\x01\0'));
  expectRobustParser(pt.parseExtOrVerdict, text('\x10\0\0\0', '\x20\0\0\x02hi\x10\x01\0\x01x'));
  expectRobustParser(pt.lengthPrefixed('big-endian').parse, text('\0\x02hi', '\0\0'));
  expectRobustParser(pt.STUN_FRAMING.parse, [STUN, pt.STUN_FRAMING.encode(CHANNEL_DATA)]);
  expectRobustParser(
    pt.meekBodyParser(new Map([['transfer-encoding', 'chunked']])),
    text('2;x\r\nhi\r\n0\r\nA: b\r\n\r\n'),
  );
});

test('the length prefix has either order', () => {
  const framed = (order: pt.LengthOrder) => pt.lengthPrefixed(order).encode(Buffer.alloc(258));
  expect([framed('big-endian').readUInt16BE(), framed('little-endian').readUInt16LE()]).toEqual([258, 258]);
  expect(pt.lengthPrefixed('little-endian').parse(framed('little-endian')).length).toBe(260);
});

test('STUN goes as it is, ChannelData is padded, and a packet that lies about its length is refused', () => {
  const { STUN_FRAMING: stun } = pt;
  expect(stun.encode(STUN)).toEqual(STUN);
  expect(stun.parse(stun.encode(CHANNEL_DATA))).toEqual({ value: CHANNEL_DATA, length: 12 });
  for (const bad of [STUN.subarray(0, 23), Buffer.concat([STUN, STUN]), Buffer.alloc(20, 0xff), Buffer.alloc(0)]) {
    expect(stun.encode(bad)).toBeUndefined();
  }
});

test.for([
  [{ 'content-length': '65537' }, '', 'MEEK_BODY_TOO_LARGE'],
  [{ 'content-length': '1, 2' }, '', 'MEEK_MALFORMED'],
  [{ 'content-length': '1', 'transfer-encoding': 'chunked' }, '', 'MEEK_MALFORMED'],
  [{ 'transfer-encoding': 'chunked' }, 'ffffffff\r\n', 'MEEK_BODY_TOO_LARGE'],
  [{ 'transfer-encoding': 'chunked' }, '1\r\nabc', 'MEEK_MALFORMED'],
] as const)('a meek body with %j and %j is refused', ([fields, body, code]) => {
  expect(outcomeOf(() => pt.meekBodyParser(new Map(Object.entries(fields)))(Buffer.from(body)))).toEqual({ code });
});
