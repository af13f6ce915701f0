import { expect, test } from 'vitest';
import { ambiguousSources } from './address-families.ts';

const v4 = (address) => ({ family: 'IPv4', address });
const v6 = (address, scopeid = 0) => ({ family: 'IPv6', address, scopeid });
const interfaces = () => ({
  lo: [v4('127.0.0.1'), v6('::1')],
  eth0: [v4('192.0.2.1'), v4('192.0.2.2'), v6('2001:db8::1'), v6('fe80::1', 2)],
  eth1: [v4('10.0.0.1'), v6('fd00::1'), v6('fd00::2')],
});

test.for([
  ['0.0.0.0', ['192.0.2.1', '192.0.2.2']],
  ['::', ['192.0.2.1', '192.0.2.2', 'fd00::1', 'fd00::2']],
  ['192.0.2.2', []],
])('a UDP listener on %s may answer wrongly for %j', ([host, addresses]) => {
  expect(ambiguousSources({ host, port: 53 }, interfaces)).toEqual(addresses);
});
