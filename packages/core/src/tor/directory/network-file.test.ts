import { expect, test } from 'vitest';
import { parseTorNetwork } from './network-file.ts';

const [A, B, C] = ['A', 'B', 'C'].map((digit) => digit.repeat(40));
const AUTHORITY = `DirAuthority one orport=9001 no-v2 v3ident=${A} 192.0.2.1:9030 ${B}`;

test('it reads a torrc as tor does, and ignores what is not about the network', () => {
  const text = [
    '# A network',
    'SocksPort 0',
    `  dirauthority "one orport=9001 v3ident=${A.toLowerCase()} ipv6=[2001:db8::1]:443 \\`,
    '# within the line',
    `    192.0.2.1:9030 ${B.replace(/.{4}/g, '$& ')}" # the first`,
    `DirAuthority bridges orport=1 bridge 192.0.2.2:80 ${C}`,
    `FallbackDir 192.0.2.3:0 orport=443 id=${C} weight=10`,
    `Bridge [2001:db8::2]:9001 ${C}`,
    `Bridge\tobfs4 192.0.2.4:80 ${C} cert=a+b/c iat-mode=0`,
  ].join('\r\n');
  expect(parseTorNetwork(text)).toEqual({
    authorities: [{ host: '192.0.2.1', dirPort: 9030, orPort: 9001, fingerprint: B, v3Identity: A }],
    fallbacks: [{ host: '192.0.2.3', dirPort: 0, orPort: 443, fingerprint: C }],
    bridges: [
      { address: { host: '2001:db8::2', port: 9001 }, fingerprint: C },
      {
        address: { host: '192.0.2.4', port: 80 },
        fingerprint: C,
        transportLine: `obfs4 192.0.2.4:80 ${C} cert=a+b/c iat-mode=0`,
      },
    ],
  });
});

test('an authority that is named twice has one vote', () => {
  expect(parseTorNetwork(`${AUTHORITY}\n${AUTHORITY}`).authorities).toHaveLength(1);
});

test.each([
  ['UseBridges 1', /no DirAuthority line, and none is built in/],
  [`\n${AUTHORITY.replace(/v3ident=\w+/, '')}`, /line 2 .*v3ident is missing/],
  [AUTHORITY.slice(0, -1), /line 1 .*fingerprint is not 40 hex digits/],
  [AUTHORITY.replace('9001', '90010'), /orport is not a port/],
  [`${AUTHORITY}\nBridge 192.0.2.4:80`, /line 2 .*fingerprint is missing/],
  [`${AUTHORITY}\nFallbackDir 192.0.2.3:80 orport=443`, /line 2 .*id is missing/],
])('it says what is wrong with %j', (text, message) => {
  expect(() => parseTorNetwork(text)).toThrow(message);
});
