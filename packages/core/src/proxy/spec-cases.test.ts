// Headers laid out byte by byte from the PROXY protocol specification, without the encoder's help.
import { outcomeOf } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { encodeProxyHeader, parseProxyHeader } from './index.ts';

const hex = (text) => Buffer.from(text).toString('hex');
const sized = (body) => (body.length / 2).toString(16).padStart(4, '0') + body;
const tlv = (type, value) => type + sized(value);
const v1 = (line) => Buffer.from(line, 'latin1');
const v2 = (start, body = '') => Buffer.from(`0d0a0d0a000d0a515549540a${start}${sized(body)}`, 'hex');
const ends = (from, to, fromPort = 4711, toPort = 443) => ({
  source: { host: from, port: fromPort },
  destination: { host: to, port: toPort },
});

const PORTS = '126701bb';
const INET = `c0000209c6336407${PORTS}`;
const INET6 = `20010db8${'9'.padStart(24, '0')}20010db8${'7'.padStart(24, '0')}${PORTS}`;
const UNIX = hex('/run/from').padEnd(216, '0') + hex('/run/to').padEnd(216, '0');
const IPV4 = ends('192.0.2.9', '198.51.100.7');
const IPV6 = ends('2001:db8::9', '2001:db8::7');
const PATHS = { source: { path: '/run/from' }, destination: { path: '/run/to' } };
const WIDEST = 'ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff';

const outcomesOfPrefixes = (bytes) =>
  Array.from(bytes, (_, end) => outcomeOf(() => parseProxyHeader(bytes.subarray(0, end))));

function readWhole(bytes) {
  expect(outcomesOfPrefixes(bytes)).toEqual(Array.from(bytes, () => ({ value: undefined })));
  const { value, length } = parseProxyHeader(Buffer.concat([bytes, Buffer.from('payload\r\n')]));
  expect(length).toBe(bytes.length);
  return value;
}

describe('a header is awaited, read, and written back the same:', () => {
  test.each([
    ['v1 TCP4', v1('PROXY TCP4 192.0.2.9 198.51.100.7 4711 443\r\n'), { version: 1, ...IPV4 }],
    ['v1 TCP6', v1('PROXY TCP6 2001:db8::9 2001:db8::7 4711 443\r\n'), { version: 1, ...IPV6 }],
    ['v1 at its widest', v1(`PROXY TCP6 ${WIDEST} ${WIDEST} 65535 65535\r\n`), ends(WIDEST, WIDEST, 65535, 65535)],
    ['v1 port 0', v1('PROXY TCP4 0.0.0.0 255.255.255.255 0 0\r\n'), ends('0.0.0.0', '255.255.255.255', 0, 0)],
    ['TCP over IPv4', v2('2111', INET), { version: 2, command: 'proxy', transport: 'stream', ...IPV4 }],
    ['UDP over IPv4', v2('2112', INET), { transport: 'datagram', ...IPV4 }],
    ['TCP over IPv6', v2('2121', INET6), { transport: 'stream', ...IPV6 }],
    ['UDP over IPv6', v2('2122', INET6), { transport: 'datagram', ...IPV6 }],
    ['a Unix stream', v2('2131', UNIX), { transport: 'stream', ...PATHS }],
    ['Unix datagrams', v2('2132', UNIX), { transport: 'datagram', ...PATHS }],
    ['LOCAL', v2('2000'), { command: 'local' }],
  ])('%s', (_, bytes, expected) => {
    const header = readWhole(bytes);
    expect(header).toMatchObject(expected);
    expect(encodeProxyHeader(header)).toEqual(bytes);
  });

  const other = (type, value) => ({ other: [{ type, value: Buffer.from(value, 'hex') }] });

  test.each([
    ['ALPN', tlv('01', hex('imap')), { alpn: 'imap' }],
    ['an authority', tlv('02', hex('bücher.test')), { authority: 'bücher.test' }],
    ['an empty NOOP', tlv('04', ''), { padding: 0 }],
    ['long padding', tlv('04', '00'.repeat(300)), { padding: 300 }],
    ['the longest unique id', tlv('05', 'ab'.repeat(128)), { uniqueId: Buffer.alloc(128, 0xab) }],
    ['a namespace', tlv('30', hex('blue')), { netns: 'blue' }],
    ['TLS without a certificate', tlv('20', '0100000000'), { ssl: { tls: true, verified: false } }],
    ['a certificate that failed', tlv('20', '030000000a'), { ssl: { verifyResult: 10, verified: false } }],
    [
      'a verified certificate',
      tlv('20', `0700000000${tlv('21', hex('TLSv1.3'))}${tlv('22', hex('mail.test'))}`),
      { ssl: { verified: true, version: 'TLSv1.3', commonName: 'mail.test' } },
    ],
    ['an AWS endpoint', tlv('ea', `01${hex('vpce-0a1b2c')}`), { awsVpcEndpointId: 'vpce-0a1b2c' }],
    ['another AWS subtype', tlv('ea', '0261'), other(0xea, '0261')],
    ['an AWS id with a space', tlv('ea', '016120'), other(0xea, '016120')],
    ['an Azure link, little-endian', tlv('ee', '01040302f1'), { azureLinkId: 0xf1020304 }],
    ['a short Azure link', tlv('ee', '010403'), other(0xee, '010403')],
    ['another Azure subtype', tlv('ee', '0204030201'), other(0xee, '0204030201')],
    ['a Google connection', tlv('e0', 'f102030405060708'), { gcpPscConnectionId: 0xf102030405060708n }],
    ['a short Google connection', tlv('e0', '0102'), other(0xe0, '0102')],
    ['an experimental type', tlv('f3', 'cafe'), other(0xf3, 'cafe')],
    ['a repeat', tlv('01', hex('h2')) + tlv('01', '78'), { alpn: 'h2', ...other(1, '78') }],
  ])('%s', (_, tlvs, expected) => {
    const bytes = v2('2111', INET + tlvs);
    const header = readWhole(bytes);
    expect(header.tlvs).toMatchObject(expected);
    expect(Object.keys(header.tlvs)).toEqual(Object.keys(expected));
    expect(encodeProxyHeader(header)).toEqual(bytes);
  });
});

test.each([
  ['v1 UNKNOWN', v1('PROXY UNKNOWN\r\n')],
  ['v1 UNKNOWN in 107 bytes', v1(`PROXY UNKNOWN ${WIDEST} ${WIDEST} 65535 65535\r\n`)],
  ['LOCAL with addresses', v2('2011', INET)],
  ['LOCAL with a family and no addresses', v2('2011')],
  ['an unspecified family', v2('2100', 'ffff')],
])('%s is skipped whole, and names no client', (_, bytes) => {
  const { source, destination } = readWhole(bytes);
  expect([source, destination]).toEqual([undefined, undefined]);
});

test.each([
  ...[
    'GET / HTTP/1.1\r\n',
    'proxy TCP4 192.0.2.9 192.0.2.7 1 2\r\n',
    'PROXY\r\n',
    'PROXY UDP4 192.0.2.9 192.0.2.7 1 2\r\n',
    'PROXY TCP4 192.0.2.9 192.0.2.7 1\r\n',
    'PROXY TCP4 192.0.2.9 192.0.2.7 1 2 3\r\n',
    'PROXY TCP4  192.0.2.9 192.0.2.7 1 2\r\n',
    'PROXY TCP4 192.0.2.9 192.0.2.7 1 2\n',
    'PROXY TCP4 192.0.2.256 192.0.2.7 1 2\r\n',
    'PROXY TCP4 192.0.02.9 192.0.2.7 1 2\r\n',
    'PROXY TCP4 a.test 192.0.2.7 1 2\r\n',
    'PROXY TCP4 2001:db8::9 2001:db8::7 1 2\r\n',
    'PROXY TCP6 192.0.2.9 192.0.2.7 1 2\r\n',
    'PROXY TCP6 2001::db8::9 ::1 1 2\r\n',
    'PROXY TCP6 fe80::9%eth0 ::1 1 2\r\n',
    'PROXY TCP4 192.0.2.9 192.0.2.7 65536 2\r\n',
    'PROXY TCP4 192.0.2.9 192.0.2.7 01 2\r\n',
    'PROXY TCP4 192.0.2.9 192.0.2.7 1 -2\r\n',
    `PROXY UNKNOWN ${'x'.repeat(92)}\r\n`,
  ].map((line) => [JSON.stringify(line), v1(line)]),
  ['a wrong signature', v2('2111', INET).fill(1, 4, 5)],
  ['version 3', v2('3111', INET)],
  ['command 2', v2('2211', INET)],
  ['family 4', v2('2141', INET)],
  ['transport 3', v2('2113', INET)],
  ['IPv4 without its last byte', v2('2111', INET.slice(0, -2))],
  ['IPv6 with room for IPv4', v2('2121', INET)],
  ['Unix with room for IPv6', v2('2131', INET6)],
  ['half a TLV head', v2('2111', `${INET}0100`)],
  ['a TLV that outruns the header', v2('2111', `${INET}01000268`)],
  ['a wrong CRC32C', v2('2111', INET + tlv('03', '00000000'))],
  ['a short CRC32C', v2('2111', INET + tlv('03', '0000'))],
  ['a unique id of 129 bytes', v2('2111', INET + tlv('05', 'ab'.repeat(129)))],
  ['SSL without its verify result', v2('2111', INET + tlv('20', '01'))],
  ['a sub-TLV that outruns SSL', v2('2111', INET + tlv('20', '010000000021000954'))],
])('%s is refused, for one reason however it is split', (_, bytes) => {
  const whole = outcomeOf(() => parseProxyHeader(bytes));
  expect(whole).toEqual({ code: expect.stringMatching(/^PROXY_/) });
  const early = outcomesOfPrefixes(bytes).filter((outcome) => 'code' in outcome || outcome.value);
  expect(early).toEqual(early.map(() => whole));
});

test('the checksum is the CRC32C of RFC 4960, over the header with zeros in its place', () => {
  const bytes = v2('2111', INET + tlv('03', '00000000'));
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  }
  bytes.writeInt32BE(~crc, bytes.length - 4);
  expect(readWhole(bytes).tlvs).toEqual({ checksum: true });
  expect(encodeProxyHeader({ version: 2, ...IPV4, tlvs: { checksum: true } })).toEqual(bytes);
});
