import { expect, test } from 'vitest';
import { addressCheck, relayHostFilter } from './relay-hosts.ts';

test.each([
  ['jet.example.net', 'JET101.example.net', true],
  ['example.net', 'jet101.example.net', true],
  ['jet.example.net', 'other.test', true],
  ['localhost', '127.0.0.2', true],
  ['relay.co.uk', 'jet101.relay.co.uk', true],
  ['relay.co.uk', 'example.co.uk', false],
  ['relay.herokuapp.com', 'other.herokuapp.com', false],
  ['jet.lab.example.net', 'payroll.example.net', false],
  ['example.net', 'elsewhere.net', false],
  ['jet.example.net', 'notexample.net', false],
  ['jet.example.net', '127.0.0.1', false],
  ['jet.example.net', 'printer', false],
  ['192.0.2.1', '10.0.2.1', false],
  ['jet.example.net', 'a/b.example.net', false],
])('a relay at %s may name %s: %s', async (relay, host, allowed) => {
  expect(await relayHostFilter(relay, ['other.test'])(host)).toBe(allowed);
});

test.each([
  ['8.8.8.8', '8.8.4.4', true],
  ['8.8.8.8', '10.0.0.1', false],
  ['8.8.8.8', '::ffff:10.0.0.1', false],
  ['8.8.8.8', 'fd00::1', false],
  ['8.8.8.8', '10.9.9.9', true],
  ['10.0.0.2', '10.0.0.1', true],
  ['10.0.0.2', '127.0.0.1', false],
  ['10.0.0.2', '::ffff:127.0.0.1', false],
  ['10.0.0.2', '0.0.0.0', false],
  ['10.0.0.2', 'fe80::1', false],
  ['127.0.0.1', '::1', true],
])('a name of a relay reached at %s may lead to %s: %s', async (host, ip, allowed) => {
  const check = addressCheck('lan.example.net', { origin: { remote: { host, port: 443 } } }, ['10.9.9.9']);
  check('proxy.test', ip);
  const verdict = Promise.resolve().then(() => check('LAN.example.net', ip));
  expect(await verdict.catch(({ code }) => code)).toBe(allowed ? undefined : 'JET_NO_CANDIDATE');
});
