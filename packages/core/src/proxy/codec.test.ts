import { outcomeOf } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { encodeProxyHeader, parseProxyHeader } from './index.ts';

const SIGNATURE = '0d0a0d0a000d0a515549540a';
const ADDRESSES = 'c0000201 c6336402 d431 01bb';
const source = { host: '192.0.2.1', port: 54321 };
const destination = { host: '198.51.100.2', port: 443 };

const hex = (text) => Buffer.from(text.replace(/[ |]/g, ''), 'hex');
const lengthOf = (text) => hex(text).length.toString(16).padStart(4, '0');
const withTlvs = (tlvs) => `${SIGNATURE} 21 11 ${lengthOf(ADDRESSES + tlvs)} ${ADDRESSES} ${tlvs}`;
const tlvsOf = (tlvs) => parseProxyHeader(hex(withTlvs(tlvs))).value.tlvs;
const ascii = (text) => Buffer.from(text).toString('hex');

function expectRefusedAt(bytes, index, code) {
  for (let end = 0; end <= index; end++) expect(parseProxyHeader(bytes.subarray(0, end))).toBeUndefined();
  expect(outcomeOf(() => parseProxyHeader(bytes.subarray(0, index + 1)))).toEqual({ code });
  expect(outcomeOf(() => parseProxyHeader(bytes))).toEqual({ code });
}

describe('a header is refused at the byte after the bar', () => {
  test.each([
    ['|GET / HTTP/1.1\r\n', 'PROXY_NO_HEADER'],
    ['P|OST / HTTP/1.1\r\n', 'PROXY_NO_HEADER'],
    ['PROXY|\r\n', 'PROXY_BAD_LINE'],
    ['PROXY TCP|5 ', 'PROXY_BAD_FAMILY'],
    ['PROXY UNKNOWN|X\r\n', 'PROXY_BAD_FAMILY'],
    ['PROXY TCP4 0|1.2.3.4 5.6.7.8 1 2\r\n', 'PROXY_LEADING_ZERO'],
    ['PROXY TCP4 1.2.3.4 5.6.0|07.8 1 2\r\n', 'PROXY_LEADING_ZERO'],
    ['PROXY TCP4 1.2.3.4 5.6.7.8 0|80 2\r\n', 'PROXY_LEADING_ZERO'],
    ['PROXY TCP4 1.2.3.25|6 5.6.7.8 1 2\r\n', 'PROXY_BAD_ADDRESS'],
    ['PROXY TCP4 1.2.3| 5.6.7.8 1 2\r\n', 'PROXY_BAD_ADDRESS'],
    ['PROXY TCP4 |::1 ::1 1 2\r\n', 'PROXY_BAD_ADDRESS'],
    ['PROXY TCP6 1::2:|:3 ::1 1 2\r\n', 'PROXY_BAD_ADDRESS'],
    ['PROXY TCP6 1234|5:: ::1 1 2\r\n', 'PROXY_BAD_ADDRESS'],
    ['PROXY TCP6 1:2:3:4:5:6:7:8|:9 ::1 1 2\r\n', 'PROXY_BAD_ADDRESS'],
    ['PROXY TCP6 fe80::1|%eth0 ::1 1 2\r\n', 'PROXY_BAD_ADDRESS'],
    ['PROXY TCP6 2001:db8::1 127|.0.0.1 1 2\r\n', 'PROXY_BAD_ADDRESS'],
    ['PROXY TCP4 1.2.3.4 5.6.7.8 6553|6 2\r\n', 'PROXY_PORT_TOO_LARGE'],
    ['PROXY TCP4 1.2.3.4 5.6.7.8 |+1 2\r\n', 'PROXY_BAD_PORT'],
    ['PROXY TCP4 1.2.3.4 5.6.7.8 | 2\r\n', 'PROXY_BAD_PORT'],
    ['PROXY TCP4 1.2.3.4 5.6.7.8 1|\r\n', 'PROXY_BAD_LINE'],
    ['PROXY TCP4 1.2.3.4 5.6.7.8 1 2| \r\n', 'PROXY_BAD_LINE'],
    ['PROXY TCP4 1.2.3.4 5.6.7.8 1 2|\n', 'PROXY_BARE_LF'],
    ['PROXY UNKNOWN any|\nthing\r\n', 'PROXY_BARE_LF'],
    ['PROXY TCP4 1.2.3.4 5.6.7.8 1 2\r|GET', 'PROXY_BARE_CR'],
    [`${'PROXY UNKNOWN '.padEnd(105, 'x')}|x\r\n`, 'PROXY_TOO_LARGE'],
  ])('%j: %s', (text, code) => expectRefusedAt(Buffer.from(text.replace('|', '')), text.indexOf('|'), code));

  test.each([
    ['a wrong signature', '0d0a0d0a |0d0a', 'PROXY_NO_HEADER'],
    ['version 1', `${SIGNATURE} |11 11 000c`, 'PROXY_BAD_VERSION'],
    ['command 2', `${SIGNATURE} |22 11 000c`, 'PROXY_BAD_COMMAND'],
    ['family 4', `${SIGNATURE} 21 |41 000c`, 'PROXY_BAD_FAMILY'],
    ['transport 3', `${SIGNATURE} 21 |13 000c`, 'PROXY_BAD_FAMILY'],
    ['the largest length', `${SIGNATURE} 21 11 |ffff`, 'PROXY_TOO_LARGE'],
    ['the largest length in LOCAL', `${SIGNATURE} 20 00 |ffff`, 'PROXY_TOO_LARGE'],
    ['no room for addresses', `${SIGNATURE} 21 21 00|0c ${ADDRESSES}`, 'PROXY_BAD_LENGTH'],
    ['room for part of a TLV', `${SIGNATURE} 21 11 00|0e ${ADDRESSES} 0400`, 'PROXY_TRUNCATED_TLV'],
    ['a TLV that runs over', withTlvs('e1 00|02 aa'), 'PROXY_TRUNCATED_TLV'],
    ['a TLV that runs far over', withTlvs('e1 |0100 aa'), 'PROXY_TRUNCATED_TLV'],
    ['a byte left after a TLV', withTlvs('e1 00|01 aa 00'), 'PROXY_TRUNCATED_TLV'],
    ['a short SSL TLV', withTlvs('20 00|02 0100 040000'), 'PROXY_TRUNCATED_TLV'],
    ['a sub-TLV that runs over', withTlvs('20 0009 01 00000000 21 00|02 aa 040000'), 'PROXY_TRUNCATED_TLV'],
    ['a long unique id', withTlvs(`05 00|81 ${'aa'.repeat(129)}`), 'PROXY_UNIQUE_ID_TOO_LONG'],
    ['a long checksum', withTlvs('03 00|07 00000000 000000'), 'PROXY_BAD_CHECKSUM'],
    ['a wrong checksum', withTlvs('03 0004 00000000 04 0001 |00'), 'PROXY_BAD_CHECKSUM'],
  ])('%s', (_, text, code) => expectRefusedAt(hex(text), hex(text.split('|')[0]).length, code));
});

describe('v1', () => {
  const parse = (text, options) => parseProxyHeader(Buffer.from(text), options);

  test('gives addresses in one spelling, and stops at the line end', () => {
    expect(parse('PROXY TCP6 2001:0DB8:0:0:0:0:0:1 ::ffff:7f00:2 0 65535\r\nrest')).toEqual({
      length: 56,
      value: {
        version: 1,
        command: 'proxy',
        transport: 'stream',
        source: { host: '2001:db8::1', port: 0 },
        destination: { host: '::ffff:127.0.0.2', port: 65535 },
        tlvs: {},
      },
    });
  });

  test('ignores whatever follows UNKNOWN, up to the longest line', () => {
    const value = { version: 1, command: 'proxy', tlvs: {} };
    expect(parse(`${'PROXY UNKNOWN '.padEnd(105, 'x ')}\r\n`)).toEqual({ value, length: 107 });
  });

  test('takes a destination of the other family only on request', () => {
    const mixed = { allowMixedFamilies: true };
    expect(parse('PROXY TCP6 2001:db8::1 127.0.0.1 1 2\r\n', mixed).value.destination.host).toBe('127.0.0.1');
    expect(parse('PROXY TCP4 192.0.2.1 ::1 1 2\r\n', mixed).value.destination.host).toBe('::1');
    expect(outcomeOf(() => parse('PROXY TCP4 ::1 ::1 1 2\r\n', mixed))).toEqual({ code: 'PROXY_BAD_ADDRESS' });
  });

  test.each([
    [{ source, destination }, 'TCP4 192.0.2.1 198.51.100.2 54321 443'],
    [{ source, destination: { host: 'fe80::1%eth0', port: 1 } }, 'TCP6 ::ffff:192.0.2.1 fe80::1 54321 1'],
    [{ source, destination, transport: 'datagram' }, 'UNKNOWN'],
    [{ source, destination, command: 'local' }, 'UNKNOWN'],
    [{ source: { path: '/a' }, destination: { path: '/b' } }, 'UNKNOWN'],
  ])('writes %j', (header, line) => {
    expect(String(encodeProxyHeader({ version: 1, ...header }))).toBe(`PROXY ${line}\r\n`);
  });
});

describe('v2', () => {
  test.each([
    ['LOCAL with a family but no addresses', '20 11 0003 040000', 'local'],
    ['LOCAL with an undefined family and a ragged block', '20 99 0001 ff', 'local'],
    ['PROXY with no family', '21 00 0002 ffff', 'proxy'],
    ['PROXY with no transport', `21 10 000c ${ADDRESSES}`, 'proxy'],
  ])('skips the block of %s', (_, rest, command) => {
    const { length } = hex(SIGNATURE + rest);
    expect(parseProxyHeader(hex(`${SIGNATURE}${rest} 474554`))).toEqual({
      value: { version: 2, command, tlvs: {} },
      length,
    });
  });

  test('reads and writes every typed TLV', () => {
    const subTlvs = ['21', '22', '23', '24', '25', '26', '27', '28', '2f']
      .map((type) => `${type} 0001 ${type}`)
      .join('');
    const wire = [
      `01 0002 ${ascii('h2')}`,
      `02 0007 ${ascii('é.test')}`,
      '05 0002 00ff',
      `20 0029 05 00000012 ${subTlvs}`,
      `30 0004 ${ascii('blue')}`,
      `ea 0007 01 ${ascii('vpce-1')}`,
      'ee 0005 01 01020304',
      'e0 0008 ff00000000000001',
      '04 0002 0000',
      'f0 0001 aa',
    ].join('');
    const tlvs = {
      alpn: 'h2',
      authority: 'é.test',
      uniqueId: hex('00ff'),
      ssl: {
        tls: true,
        certificateInConnection: false,
        certificateInSession: true,
        verifyResult: 18,
        verified: false,
        version: '!',
        commonName: '"',
        cipher: '#',
        signatureAlgorithm: '$',
        keyAlgorithm: '%',
        group: '&',
        signatureScheme: "'",
        clientCertificate: hex('28'),
        other: [{ type: 0x2f, value: hex('2f') }],
      },
      netns: 'blue',
      awsVpcEndpointId: 'vpce-1',
      azureLinkId: 0x04030201,
      gcpPscConnectionId: 0xff00000000000001n,
      padding: 2,
      other: [{ type: 0xf0, value: hex('aa') }],
    };
    expect(tlvsOf(wire)).toEqual(tlvs);
    expect(encodeProxyHeader({ version: 2, source, destination, tlvs })).toEqual(hex(withTlvs(wire)));
  });

  test('keeps repeats and values that do not fit their type', () => {
    const other = [
      { type: 2, value: hex('ff') },
      { type: 2, value: hex('62') },
    ];
    expect(tlvsOf('02 0001 ff 02 0001 61 02 0001 62')).toEqual({ authority: 'a', other });
  });

  test.each([
    ['00 00000000', false],
    ['01 00000000', false],
    ['03 00000000', true],
    ['05 00000000', true],
    ['07 00000012', false],
  ])('with flags and result %s, verified is %s', (fields, verified) => {
    expect(tlvsOf(`20 0005 ${fields}`).ssl.verified).toBe(verified);
  });

  test('a checksum that was written catches a change in any byte of the addresses', () => {
    const bytes = encodeProxyHeader({ version: 2, source, destination, tlvs: { checksum: true } });
    expect(parseProxyHeader(bytes).value.tlvs).toEqual({ checksum: true });
    for (let index = 16; index < 28; index++) {
      const changed = Buffer.from(bytes).fill(bytes[index] ^ 1, index, index + 1);
      expect(outcomeOf(() => parseProxyHeader(changed))).toEqual({ code: 'PROXY_BAD_CHECKSUM' });
    }
  });

  test('the size limit can be moved', () => {
    const bytes = encodeProxyHeader({ version: 2, source, destination, tlvs: { padding: 20_000 } });
    expect(outcomeOf(() => parseProxyHeader(bytes, { maxBytes: bytes.length - 1 }))).toEqual({
      code: 'PROXY_TOO_LARGE',
    });
    expect(parseProxyHeader(bytes, { maxBytes: bytes.length }).length).toBe(bytes.length);
  });

  test('a header holds no view of the bytes it was read from', () => {
    const bytes = hex(withTlvs('05 0001 aa f0 0001 bb'));
    const { tlvs } = parseProxyHeader(bytes).value;
    bytes.fill(0);
    expect(tlvs).toEqual({ uniqueId: hex('aa'), other: [{ type: 0xf0, value: hex('bb') }] });
  });
});

test.each([
  ['a name', { source: { host: 'example.test', port: 1 } }],
  ['a port over 65535', { source: { ...source, port: 65536 } }],
  ['a source alone', { destination: undefined }],
  ['a Unix source with an IP destination', { source: { path: '/a' } }],
  ['a long path', { source: { path: 'a'.repeat(109) }, destination: { path: '' } }],
  ['a long unique id', { tlvs: { uniqueId: Buffer.alloc(129) } }],
  ['TLVs over 64 KiB', { tlvs: { padding: 65_530 } }],
  ['a type over 255', { tlvs: { other: [{ type: 256, value: hex('') }] } }],
  ['another version', { version: 'v2' }],
])('%s is not written', (_, change) => {
  expect(outcomeOf(() => encodeProxyHeader({ version: 2, source, destination, ...change }))).toEqual({
    code: 'PROXY_CANNOT_ENCODE',
  });
});
