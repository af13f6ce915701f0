import { expect, test } from 'vitest';
import { formatAddress, parseAddress } from './address.ts';

test.each([
  ['127.0.0.1:80', { host: '127.0.0.1', port: 80 }],
  ['[::1]:0', { host: '::1', port: 0 }],
  ['db_1.example:65535', { host: 'db_1.example', port: 65535 }],
  ['unix:/run/a.sock', { path: '/run/a.sock' }],
])('%s is read, and written back', (text, address) => {
  expect(parseAddress(` ${text} `)).toEqual(address);
  expect(formatAddress(address)).toBe(text);
});

test.each(['', 'host', '::1:80', 'host:65536', 'host:8o', '0x7f.1:80', '127.1:80', 'a b:80'])(
  '%j is refused',
  (text) => {
    expect(() => parseAddress(text)).toThrow(expect.objectContaining({ code: 'BAD_ADDRESS' }));
  },
);

test('a refusal does not repeat a password', () => {
  expect(() => parseAddress('me:hunter2@host:80')).toThrow('"…@host:80" is not an address');
});
