import { createHmac } from 'node:crypto';
import { outcomeOf } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { parseDesktop } from './desktop-routes.ts';
import { formatRdpFile } from './rdp-file.ts';
import { verifyToken } from './tokens.ts';

const KEY = 'k'.repeat(32);

/** As the manual tells a portal to make one. */
function portalToken(claims, alg = 'HS256') {
  const signed = [{ alg }, claims].map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.');
  return `${signed}.${alg === 'none' ? '' : createHmac('sha256', KEY).update(signed).digest('base64url')}`;
}

test("a portal's token is taken under any of the keys, and only with every claim", async () => {
  const claims = { aud: 'rd-gateway', sub: 'Alice', exp: 10, desktop: 'office' };
  const verify = (token, now = 0) => verifyToken(token, ['z'.repeat(32), KEY], now);
  expect(await verify(portalToken(claims))).toEqual({ key: KEY, user: 'alice', desktop: 'office' });
  await expect(verify(portalToken(claims), 10_000)).rejects.toThrow('expired');
  const changes = [{ aud: 'other' }, { sub: undefined }, { exp: undefined }, { desktop: 1 }];
  for (const token of [portalToken(claims, 'none'), ...changes.map((each) => portalToken({ ...claims, ...each }))]) {
    await expect(verify(token)).rejects.toMatchObject({ code: 'RDG_TOKEN_REFUSED' });
  }
});

test.for([
  ['Lab=10.0.0.7', { name: 'lab', hops: [], target: { host: '10.0.0.7', port: 3389 } }],
  ['a = jet://relay/x?y=1', { name: 'a', hops: ['jet://relay/x?y=1'], target: undefined }],
  ['a=socks5://p:1 [::1]:2', { name: 'a', hops: ['socks5://p:1'], target: { host: '::1', port: 2 } }],
])('the desktop %s', ([text, entry]) => expect(parseDesktop(text)).toEqual(entry));

test.for(['office', 'office=', '=host', 'jet://relay/x?y=1'])('%s is no desktop', (text) => {
  expect(outcomeOf(() => parseDesktop(text))).toEqual({ code: 'BAD_VALUE' });
});

test('a name cannot add a line to a .rdp file', () => {
  const who = { gateway: 'g', desktop: 'd', user: 'alice\r\nredirectdrives:i:1' };
  expect(outcomeOf(() => formatRdpFile(who))).toEqual({ code: 'BAD_VALUE' });
});

test.for(['jet:/host/KEY', 'jet//host/KEY', 'host/KEY', 'tcp://host/KEY', 'socks5://p:1 jet:host#KEY'])(
  'the mistyped link %s stays out of the error',
  (route) =>
    expect(() => parseDesktop(`o=${route}`)).toThrow(/^the route of "o" ends in neither an address nor a link$/),
);
