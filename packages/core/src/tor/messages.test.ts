import { outcomeOf } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import * as tor from './index.ts';

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const FINGERPRINT = `0214${'11'.repeat(20)}`;

test('EXTEND2 skips unknown specifiers and takes several addresses, but only one identity', () => {
  const { next } = tor.decodeExtend2(hex(`04 0006c00002010050 6302abcd 0006c00002020051 ${FINGERPRINT} 0002 0000`));
  expect(next.addresses).toEqual([
    { host: '192.0.2.1', port: 80 },
    { host: '192.0.2.2', port: 81 },
  ]);
  for (const list of [`02 ${FINGERPRINT} ${FINGERPRINT}`, '01 0006c00002010050', `02 0005c000020100 ${FINGERPRINT}`]) {
    expect(outcomeOf(() => tor.decodeExtend2(hex(`${list} 0002 0000`)))).toEqual({ code: 'TOR_MALFORMED' });
  }
});

test('BEGIN may lack its flags, but not its terminator, a port or a plain spelling', () => {
  expect(tor.decodeBegin(Buffer.from('a.test:80\0'))).toEqual({ target: { host: 'a.test', port: 80 }, flags: 0 });
  for (const text of [
    'a.test:80',
    'a.test:0\0',
    'a.test:65536\0',
    '0x7f.1:80\0',
    '2130706433:80\0',
    'a\nb:80\0',
    ':80\0',
  ]) {
    expect(outcomeOf(() => tor.decodeBegin(Buffer.from(text)))).toEqual({ code: 'TOR_MALFORMED' });
  }
});

test('END may lack its reason, and its address may lack a TTL', () => {
  expect(['', '04c0000201'].map((text) => tor.decodeEnd(hex(text)))).toEqual([
    { reason: 1 },
    { reason: 4, ip: '192.0.2.1' },
  ]);
});

test('RESOLVED puts IPv4 first and fits in one cell', () => {
  const answers = [...Array.from({ length: 40 }, (_, index) => `2001:db8::${index + 1}`), '192.0.2.1'];
  const data = tor.encodeResolved({ answers });
  expect(data.length).toBeLessThanOrEqual(498);
  expect(tor.decodeResolved(data).answers.slice(0, 2)).toEqual(['192.0.2.1', '2001:db8::1']);
});

test('reverse names lead back to their addresses', () => {
  expect(tor.reverseName(hex('c0000201'))).toBe('1.2.0.192.in-addr.arpa');
  expect(tor.ipOfReverseName(tor.reverseName(hex(`20010db8${'00'.repeat(11)}01`)))).toBe('2001:db8::1');
  expect(tor.ipOfReverseName('example.test')).toBeUndefined();
});

test('padding is four zeros and then random bytes', () => {
  const message = { command: 2, streamId: 1, data: Buffer.from('x') };
  const [first, second] = [message, message].map((each) => tor.encodeRelayMessages([each]));
  expect(first.subarray(12, 16)).toEqual(Buffer.alloc(4));
  expect(first.subarray(16, 32)).not.toEqual(second.subarray(16, 32));
});

test('a hop may be pasted with plain base64, and a mistake in one is named', () => {
  const key = Buffer.alloc(32, 0xfb);
  const start = `tor://[::1]:9001/?id=$${'ab'.repeat(20)}`;
  expect(tor.parseTorHop(` ${start}&ntor=${key.toString('base64')} `).ntorKey).toEqual(key);
  expect(() => tor.parseTorHop(`${start}&ntor=abcd`)).toThrow(/ntor is not 32 bytes/);
  expect(() => tor.parseTorHop(`${start}&onion=abcd`)).toThrow(/takes only/);
  expect(() => tor.parseTorHop('tor://127.0.0.1:9001')).toThrow(/fingerprint/);
});

test('subprotocol lists tell what is missing', () => {
  const [ours, wanted] = ['Link=3-5 Relay=2', 'HSDir=2 Link=4 Relay=1-4'].map(tor.parseSubprotocols);
  expect(tor.formatSubprotocols(tor.missingSubprotocols(ours, wanted))).toBe('HSDir=2 Relay=1,3-4');
  expect(outcomeOf(() => tor.parseSubprotocols('Link=1-4000000000'))).toEqual({ code: 'TOR_MALFORMED' });
});
