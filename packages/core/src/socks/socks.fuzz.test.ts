import { expectRobustParser } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import * as socks from './index.ts';

const messages = ['192.0.2.1', '2001:db8::1', 'example.test'].map((host) => ({
  code: 1,
  address: { host, port: 443 },
}));

test.each(messages)('a request for $address.host survives being written and read', (message) => {
  const bytes = socks.encodeSocks5Message(message);
  expect(socks.parseSocks5Message(bytes)).toEqual({ value: message, length: bytes.length });
});

test.each([
  ['parseSocks5Greeting', [socks.encodeSocks5Greeting([0, 2, 9])]],
  ['parseSocks5Choice', [socks.encodeSocks5Choice(2)]],
  ['parseSocks5Credentials', [socks.encodeSocks5Credentials({ user: Buffer.from('me'), password: Buffer.from('') })]],
  ['parseSocks5Verdict', [socks.encodeSocks5Verdict(true)]],
  ['parseSocks5Message', messages.map(socks.encodeSocks5Message)],
  ['parseSocks4Reply', [Buffer.from('005a000000000000', 'hex')]],
])('%s gives a value or a coded error for any input', (name, samples) =>
  expectRobustParser({ ...socks }[name], samples),
);
