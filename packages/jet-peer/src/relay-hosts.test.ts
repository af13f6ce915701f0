import { expect, test } from 'vitest';
import { relayHostFilter } from './relay-hosts.ts';

test.each([
  ['jet.example.net', 'JET101.example.net', true],
  ['example.net', 'jet101.example.net', true],
  ['jet.example.net', 'other.test', true],
  ['localhost', '127.0.0.2', true],
  ['example.net', 'elsewhere.net', false],
  ['jet.example.net', 'notexample.net', false],
  ['jet.example.net', '127.0.0.1', false],
  ['jet.example.net', 'printer', false],
  ['192.0.2.1', '10.0.2.1', false],
  ['jet.example.net', 'a/b.example.net', false],
])('a relay at %s may name %s: %s', (relay, host, allowed) => {
  expect(relayHostFilter(relay, ['other.test'])(host)).toBe(allowed);
});
