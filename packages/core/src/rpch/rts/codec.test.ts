import { expect, test } from 'vitest';
import { SAMPLE_FIELDS, sampleOf } from '../../../test/rpch/samples.ts';
import { decodeRts, dispatch, encodeRts, readRts } from './codec.ts';
import { COMMAND_NAMES } from './commands.ts';
import { RTS_NAMES } from './pdus.ts';

// From the diagrams of 2.2.4.
const LENGTHS = {
  20: 'Echo Ping',
  24: 'IN_R1/B1 OUT_R1/A9 OUT_R1/A10 OUT_R1/A11 OUT_R2/B1 OUT_R2/B2 OUT_R2/B3 OUT_R2/C1',
  28: 'CONN/A3 IN_R1/B2 IN_R2/A3 IN_R2/A4 OUT_R1/A1 OUT_R1/A2 OUT_R2/A1 OUT_R2/A2 KeepAlive PingTrafficSentNotify',
  32: 'OUT_R2/A5 OUT_R2/A6',
  36: 'CONN/B3',
  40: 'IN_R1/A5 IN_R1/A6 IN_R2/A2 IN_R2/A5 OUT_R2/A4',
  44: 'CONN/C1 CONN/C2 OUT_R1/A5 OUT_R1/A6',
  48: 'OUT_R1/A7 OUT_R1/A8 OUT_R2/A8 FlowControlAck',
  52: 'IN_R1/A3 IN_R1/A4',
  56: 'OUT_R2/A7 FlowControlAckWithDestination',
  76: 'CONN/A1',
  84: 'CONN/A2',
  88: 'IN_R1/A1 IN_R2/A1',
  96: 'OUT_R1/A3 OUT_R2/A3',
  104: 'CONN/B1 IN_R1/A2',
  112: 'OUT_R1/A4',
  128: 'CONN/B2',
};

test('all 15 commands and all 50 PDUs are there, each at its length', () => {
  const expected = Object.entries(LENGTHS).flatMap(([length, names]) =>
    names.split(' ').map((name) => [name, +length]),
  );
  expect([COMMAND_NAMES.length, RTS_NAMES.length]).toEqual([15, 50]);
  expect(Object.fromEntries(RTS_NAMES.map((name) => [name, sampleOf(name).length]))).toEqual(
    Object.fromEntries(expected),
  );
});

test.each(RTS_NAMES)('%s reads back as it was written', (name) => {
  const fields = readRts(decodeRts(sampleOf(name)), name);
  expect(SAMPLE_FIELDS).toMatchObject(fields);
  expect(encodeRts(name, fields)).toEqual(sampleOf(name));
});

test('a client address may be IPv6, and a mapped one travels as IPv4', () => {
  const carried = (client) => readRts(decodeRts(encodeRts('CONN/B2', { ...SAMPLE_FIELDS, client })), 'CONN/B2').client;
  expect(['2001:db8::1', '::ffff:192.0.2.7'].map(carried)).toEqual(['2001:db8::1', '192.0.2.7']);
});

test('OUT_R2/C1 may carry Padding, and a keep-alive of zero means five minutes', () => {
  const padded = Buffer.from('050014031000000020000000000000000100010008000000' + '04000000ffffffff', 'hex');
  expect(readRts(decodeRts(padded), 'OUT_R2/C1')).toBeDefined();
  expect(readRts(decodeRts(encodeRts('KeepAlive', { keepAlive: 0 })), 'KeepAlive')).toEqual({ keepAlive: 300_000 });
});

test.each([
  ['a window under 8 KiB', encodeRts('IN_R1/B2', { window: 8191 })],
  ['a time-out under two minutes', encodeRts('CONN/A3', { timeout: 119_999 })],
  ['a call id', sampleOf('Ping').fill(1, 12, 13)],
  ['a missing last-fragment flag', sampleOf('Ping').fill(1, 3, 4)],
  ['an unknown command', sampleOf('OUT_R2/B3').fill(15, 20, 21)],
  ['fewer commands than it says', sampleOf('OUT_R2/B3').fill(2, 18, 19)],
  ['more commands than it says', sampleOf('OUT_R2/B3').fill(0, 18, 19)],
])('%s is malformed', (_, bytes) => {
  expect(() => decodeRts(bytes)).toThrow(expect.objectContaining({ code: 'RTS_MALFORMED' }));
});

test('the state picks among PDUs of one shape, and one that no state wants is named in the error', () => {
  const pdu = decodeRts(sampleOf('CONN/C1'));
  expect(dispatch(pdu, { 'CONN/C1': false, 'CONN/C2': ({ window }) => window })).toBe(65_536);
  expect(() => dispatch(pdu, { 'CONN/C1': false, Ping: () => {} })).toThrow('CONN/C1 or CONN/C2 came out of turn');
});
