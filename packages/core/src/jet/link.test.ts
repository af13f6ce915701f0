import { outcomeOf } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { formatJetLink, formatPlainJetHop, parseCandidateUrl, parseJetLink, parsePlainJetHop } from './index.ts';
import { parseRelayUrl } from './front.ts';

const key = Buffer.alloc(32, 0xfb);
const KEY = key.toString('base64url');

test.each(['ws://127.0.0.1:7171', 'wss://relay.example.net', 'ws://[2001:db8::1]:80'])(
  'a link to %s holds nothing that a shell or ssh would expand, and reads back',
  (url) => {
    const relay = parseCandidateUrl(url);
    const link = formatJetLink({ relay, name: 'web-1.a_b', key });
    expect(link).toMatch(/^jet:\/\/[\w.:/-]+$/);
    expect(parseJetLink(link)).toMatchObject({
      relay,
      name: 'web-1.a_b',
      key,
      transports: ['tcp', 'tls', 'ws', 'wss'],
    });
  },
);

test('a link may be given brackets, stray space and transports', () => {
  expect(parseJetLink(` jet://[::1]:1/ws/a/${KEY}?transports=wss,tls\r\n`)).toMatchObject({
    relay: { address: { host: '::1', port: 1 } },
    transports: ['wss', 'tls'],
  });
});

test.each([
  `jet://h:1/ws/a/${KEY.slice(0, -1)}`,
  `jet://h:1/ws/a/${KEY}A`,
  `jet://h:1/tcp/a/${KEY}`,
  `jet://h:1/ws/${KEY}`,
  `jet://h:1/ws/a/${KEY}?transports=udp`,
])('%s is refused without quoting the key', (text) => {
  expect(outcomeOf(() => parseJetLink(text))).toEqual({ code: 'JET_BAD_LINK' });
  expect(() => parseJetLink(text)).not.toThrow(KEY.slice(0, 8));
});

test("jetsocat's spelling of a plain hop is read", () => {
  const ids = 'e6ec698c-5793-4c63-af79-bd644ccf022f/174a46de-7c56-30e0-e083-b6b03a2df15f';
  const hop = parsePlainJetHop(`jet-tcp-connect://relay:8080/${ids.toUpperCase()}`);
  expect(formatPlainJetHop(hop)).toBe(`jet-tcp://relay:8080/${ids}`);
});

test('a candidate URL defaults to tcp, and only ws and wss have a default port', () => {
  expect(parseCandidateUrl('10.1.21.34:4489?ctype=host')).toEqual({
    transport: 'tcp',
    address: { host: '10.1.21.34', port: 4489 },
    type: 'host',
  });
  expect(['ws://h', 'wss://h/'].map((url) => parseCandidateUrl(url).address.port)).toEqual([80, 443]);
  expect(outcomeOf(() => parseCandidateUrl('tls://h'))).toEqual({ code: 'BAD_ADDRESS' });
});

test.each(['wss://site.test/tunnel', 'ws://[::1]:80/a/b.c', 'ws://h/ws', 'wss://h/wss/ws'])(
  'the path of %s survives in a link and in a plain hop',
  (url) => {
    const relay = parseCandidateUrl(`${url}/`);
    expect(relay.prefix).toBe(new URL(url).pathname);
    expect(parseJetLink(formatJetLink({ relay, name: 'ws', key }))).toMatchObject({ relay, name: 'ws', key });
    const id = 'e6ec698c-5793-4c63-af79-bd644ccf022f';
    expect(parsePlainJetHop(formatPlainJetHop({ relay, association: id, candidate: id })).relay).toEqual(relay);
  },
);

test('a login and headers are read from a link, and not written back', () => {
  const link = parseJetLink(`jet://me:p%40ss/w@rd@h:1/ws/a/${KEY}?transports=ws&header=X-Team:a+b%20c`);
  expect(link.headers).toEqual({ Authorization: `Basic ${btoa('me:p@ss/w@rd')}`, 'X-Team': 'a+b c' });
  expect(formatJetLink(link)).toBe(`jet://h:1/ws/a/${KEY}`);
});

test.each([
  ['tcp://me:hush@h:1', []],
  ['ws://me:hush@', []],
  ['ws://me:hush hush@h', []],
  ['ws://me:hush@h/../up', []],
  ['ws://me:hush@h/a%20b', []],
  ['ws://me:hush@h', ['authorization: Bearer hush']],
  ['ws://h', ['hush']],
  ['ws://h', ['A: hush\r\nB: 1']],
  ['ws://h', ['Upgrade: hush']],
])('the relay %s with %j is refused without quoting a secret', (url, headers) => {
  expect(() => parseRelayUrl(url, headers)).toThrow(expect.objectContaining({ fault: 'user' }));
  expect(() => parseRelayUrl(url, headers)).not.toThrow('hush');
});
