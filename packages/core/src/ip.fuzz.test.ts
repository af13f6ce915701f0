// oxlint-disable-next-line no-restricted-imports -- Node's own verdict is the oracle
import { isIP } from 'node:net';
import { fuzzRuns } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatIp, IpRanges, isLoopback, isPrivateIp, parseIp } from './ip.ts';

test('text is an address exactly when Node says so', () => {
  const piece = fc.constantFrom(':', ':', '::', '.', '0', '1', '01', 'ffff', '12345', '256', '1.2.3.4', '1:2:3', '0x1');
  const text = fc.oneof(
    fc.ipV6(),
    fc.ipV4Extended(),
    fc.array(piece, { maxLength: 10 }).map((pieces) => pieces.join('')),
  );
  fc.assert(
    fc.property(text, (each) => {
      expect(parseIp(each)?.length).toBe({ 4: 4, 6: 16 }[isIP(each)]);
    }),
    fuzzRuns(5000),
  );
});

test('an address survives being written and read', () => {
  fc.assert(
    fc.property(fc.oneof(fc.ipV4(), fc.ipV6()), (text) => {
      expect(parseIp(formatIp(parseIp(text)))).toEqual(parseIp(text));
    }),
    fuzzRuns(),
  );
});

test.each([
  ['10.0.0.0/9', '10.127.255.255', true],
  ['10.0.0.0/9', '10.128.0.0', false],
  ['10.0.0.0/8', '::ffff:10.1.1.1', true],
  ['::ffff:10.0.0.0/104', '10.1.1.1', true],
  ['10.0.0.0/8', '::10.1.1.1', false],
  ['0.0.0.0/0', '::1', false],
  ['fe80::/10', 'fe80::1%eth0', true],
])('%s holds %s: %s', (range, ip, held) => {
  expect(new IpRanges([range]).has(ip)).toBe(held);
});

test('loopback and private addresses are known in every spelling', () => {
  expect(['127.9.9.9', '::ffff:7f00:1', '0:0::1', 'localhost', '0.0.0.0', '::'].map(isLoopback)).toEqual([
    true,
    true,
    true,
    true,
    false,
    false,
  ]);
  expect(['::ffff:10.0.0.1', '169.254.1.1', 'fd00::1', '100.64.0.1', '9.9.9.9'].map(isPrivateIp)).toEqual([
    true,
    true,
    true,
    true,
    false,
  ]);
});
