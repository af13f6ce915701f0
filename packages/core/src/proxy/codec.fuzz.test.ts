import { expectRobustParser, fuzzRuns, mutationsOf, outcomeOf } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatIp } from '../ip.ts';
import { encodeProxyHeader, parseProxyHeader } from './index.ts';

const bytes = (constraints) => fc.uint8Array(constraints).map((array) => Buffer.from(array));
const text = fc.string({ unit: 'grapheme' });
const record = (fields, requiredKeys) => fc.record(fields, { requiredKeys, noNullPrototype: true });
const unknownTlvs = fc.array(record({ type: fc.integer({ min: 0xf0, max: 0xff }), value: bytes() }), { minLength: 1 });

const ip = (size) => {
  const mostlyZeros = fc.array(fc.oneof(fc.constant(0), fc.nat(255)), { minLength: size, maxLength: size });
  return record({ host: mostlyZeros.map((array) => formatIp(Buffer.from(array))), port: fc.nat(65_535) });
};
const unix = record({ path: fc.stringMatching(/^\0?[\w/é]{1,50}$/) });
const ends = (address) => record({ source: address, destination: address });

const sslFlags = { tls: fc.boolean(), certificateInConnection: fc.boolean(), certificateInSession: fc.boolean() };
const sslTexts = ['version', 'commonName', 'cipher', 'signatureAlgorithm', 'keyAlgorithm', 'group', 'signatureScheme'];
const ssl = record(
  {
    ...sslFlags,
    ...Object.fromEntries(sslTexts.map((name) => [name, text])),
    verifyResult: fc.constantFrom(0, 18, 0xffffffff),
    clientCertificate: bytes({ maxLength: 2000, size: 'max' }),
    other: unknownTlvs,
  },
  [...Object.keys(sslFlags), 'verifyResult'],
).map((fields) => ({ ...fields, verified: expect.any(Boolean) }));

const tlvs = record(
  {
    checksum: fc.constant(true),
    alpn: fc.string(),
    authority: text,
    uniqueId: bytes({ maxLength: 128, size: 'max' }),
    ssl,
    netns: text,
    awsVpcEndpointId: fc.stringMatching(/^vpce-[\da-f]{17}$/),
    azureLinkId: fc.nat(),
    gcpPscConnectionId: fc.bigInt(0n, 2n ** 64n - 1n),
    padding: fc.nat(300),
    other: unknownTlvs,
  },
  [],
);

const header = fc.oneof(
  fc.oneof(ends(ip(4)), ends(ip(16))).map((both) => ({ version: 1, transport: 'stream', ...both, tlvs: {} })),
  fc
    .tuple(fc.oneof(ends(ip(4)), ends(ip(16)), ends(unix)), fc.constantFrom('stream', 'datagram'), tlvs)
    .map(([both, transport, fields]) => ({ version: 2, transport, ...both, tlvs: fields })),
  fc.constantFrom({ version: 1, tlvs: {} }, { version: 2, tlvs: {} }, { version: 2, command: 'local', tlvs: {} }),
);

const base = { version: 2, source: { host: '192.0.2.1', port: 1 }, destination: { host: '192.0.2.2', port: 2 } };
const WITHOUT_CHECKSUM = [
  Buffer.from('PROXY TCP4 192.0.2.1 198.51.100.250 65535 80\r\n'),
  Buffer.from('PROXY TCP6 2001:db8:0:1:2:3:4:5 ::ffff:127.0.0.1 0 443\r\n'),
  Buffer.from('PROXY UNKNOWN anything\r\n'),
  encodeProxyHeader({ version: 2, command: 'local', tlvs: { padding: 4 } }),
  encodeProxyHeader({ ...base, tlvs: { alpn: 'h2', uniqueId: Buffer.from('id'), azureLinkId: 7 } }),
  encodeProxyHeader({ ...base, tlvs: { ssl: { tls: true, verifyResult: 0, version: 'TLSv1.3' } } }),
];
const SAMPLES = [
  ...WITHOUT_CHECKSUM,
  encodeProxyHeader({ ...base, tlvs: { checksum: true, authority: 'a.test' } }),
  encodeProxyHeader({ version: 2, source: { path: '/a' }, destination: { path: '\0b' } }),
];

test('what is written is read back, whatever follows it, and not a byte sooner', () => {
  fc.assert(
    fc.property(header, bytes(), fc.nat(), (written, rest, cut) => {
      const wire = encodeProxyHeader(written);
      const value = { command: 'proxy', ...written };
      expect(parseProxyHeader(Buffer.concat([wire, rest]))).toEqual({ value, length: wire.length });
      expect(parseProxyHeader(wire.subarray(0, cut % wire.length))).toBeUndefined();
    }),
    fuzzRuns(),
  );
});

test('any input in any split gives a header or a coded error', () => {
  expectRobustParser(parseProxyHeader, SAMPLES);
  expectRobustParser((input) => parseProxyHeader(input, { allowMixedFamilies: true, maxBytes: 300 }), SAMPLES);
});

test('whatever was read can be passed on unchanged', () => {
  fc.assert(
    fc.property(mutationsOf(WITHOUT_CHECKSUM), (input) => {
      const read = outcomeOf(() => parseProxyHeader(input)).value?.value;
      expect(read && parseProxyHeader(encodeProxyHeader(read)).value).toEqual(read);
    }),
    fuzzRuns(),
  );
});

test('the parser waits only while some next byte could still be right', () => {
  const refusalOf = (input) => outcomeOf(() => parseProxyHeader(input)).code;
  fc.assert(
    fc.property(mutationsOf(WITHOUT_CHECKSUM), (input) => {
      let end = 0;
      while (end < input.length && !refusalOf(input.subarray(0, end + 1))) end++;
      const waitedOn = input.subarray(0, end);
      const next = Array.from({ length: 256 }, (_, byte) => Buffer.concat([waitedOn, Buffer.of(byte)]));
      // A checksum is judged only once the header is whole.
      expect(next.some((longer) => [undefined, 'PROXY_BAD_CHECKSUM'].includes(refusalOf(longer)))).toBe(true);
    }),
    fuzzRuns(),
  );
});
