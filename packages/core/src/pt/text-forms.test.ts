import { outcomeOf } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { argsOfCredentials, credentialsOfArgs, parseJsonArgs, parseTransportOptions } from './args.ts';
import { parseBridge } from './bridge.ts';
import { chooseVersion, formatPtMessage, parsePtMessage } from './messages.ts';

describe('arguments', () => {
  test("the IPC text's JSON block", () => {
    const block = Buffer.from('\0\0\0\x39{"shared-secret": "rahasia", "secrets-file": "/tmp/blob"}');
    expect(parseJsonArgs(block)).toEqual({
      value: { 'shared-secret': 'rahasia', 'secrets-file': '/tmp/blob' },
      length: 61,
    });
  });

  test("tor's form is joined before it is parsed, and a lone NUL is no password", () => {
    const args = (user: string, password: string) =>
      argsOfCredentials({ user: Buffer.from(user), password: Buffer.from(password) });
    expect(args('cert=a+b==;iat-mode=', '0')).toEqual({ cert: 'a+b==', 'iat-mode': '0' });
    expect(args('k=a\\', ';b\\\\')).toEqual({ k: 'a;b\\' });
    expect(args('k=v', '\0')).toEqual({ k: 'v' });
    expect(() => args('k=v;hunter2', '\0')).toThrow(/^argument 2 is not KEY=VALUE$/);
    expect(() => credentialsOfArgs({ k: 'v'.repeat(509) })).toThrow(/over 510 bytes/);
  });

  test.for([
    'scramblesuit:key=banana;web:url=https\\://a/?b=c\\;d;web:depth=3',
    'web:url=https://a/?b\\=c\\;d; depth=3; scramblesuit:key=banana',
    '{"url": "https://a/?b=c;d", "depth": 3}',
    ' {"web": {"url": "https://a/?b=c;d", "depth": "3"}, "depth": 9, "other": {"x": "y"}}',
  ])('options written as %s', (text) => {
    expect(parseTransportOptions(text)('web')).toEqual({ url: 'https://a/?b=c;d', depth: '3' });
  });

  test('broken JSON is not quoted', () => {
    expect(() => parseTransportOptions('{"private-key": hunter2}')).toThrow(/^the list of options is not valid JSON$/);
  });
});

describe('bridges', () => {
  const FINGERPRINT = '0123456789ABCDEF0123456789abcdef01234567';
  const ARGS = 'cert=a+b/c iat-mode=0';

  test.for([
    `obfs4 192.0.2.1:443 ${FINGERPRINT} ${ARGS}`,
    `Bridge obfs4 192.0.2.1:443 ${ARGS}`,
    `\ufeff  bridge\tOBFS4\u00a0192.0.2.1:443   $${FINGERPRINT}\r\n  ${ARGS}\u200b\r\n`,
    `"obfs4 192.0.2.1:443 ${FINGERPRINT.replace(/.{4}/g, '$& ')}${ARGS}"`,
    `# a comment\n\nBridge obfs4 192.0.2.1:443 <FINGERPRINT> ${ARGS}\n`,
    `Bridge obfs4 192.0.2.1 ${FINGERPRINT} ${ARGS}`,
    `Bridge obfs4 192.0.2.1:443 ${FINGERPRINT} ${ARGS} # at home, k=v`,
    `Bridge obfs4 192.0.2.1:443 \\\n  ${FINGERPRINT} \\\r\n# a comment\n  ${ARGS}`,
    'obfs4://192.0.2.1:443?cert=a+b/c&iat-mode=0',
    'obfs4://192.0.2.1/?cert=a%2Bb%2Fc&iat-mode=0',
  ])('%j', (text) => {
    const args = { cert: 'a+b/c', 'iat-mode': '0' };
    expect(parseBridge(text)).toEqual({ transport: 'obfs4', address: { host: '192.0.2.1', port: 443 }, args });
  });

  test('an IPv6 address needs no port either, and a fingerprint is not taken for a host', () => {
    expect(parseBridge(`obfs4 [2001:db8::1] ${ARGS}`).address).toEqual({ host: '2001:db8::1', port: 443 });
    expect(() => parseBridge(`obfs4 ${FINGERPRINT} ${ARGS}`)).toThrow('is not an address');
  });

  test("a link's path is an argument", () => {
    expect(parseBridge('websocket://[::1]:80/a/b?tls=true').args).toEqual({ path: '/a/b', tls: 'true' });
  });

  test.for([
    [`Bridge obfs4 <IP ADDRESS>:<PORT> <FINGERPRINT> ${ARGS}`, /^the bridge line has no address yet$/],
    [`Bridge 192.0.2.1:443 ${FINGERPRINT}`, /^this is not a bridge$/],
    [`obfs4 ${ARGS}`, /^this is not a bridge$/],
    ['obfs4 192.0.2.1:443 cert=ab cd', /^argument 2 is not KEY=VALUE$/],
  ] as const)('%s is refused without being quoted', ([text, message]) => {
    expect(() => parseBridge(text)).toThrow(message);
  });
});

describe('messages', () => {
  test('the best version on offer is chosen', () => {
    expect(['1', '1,1a,2,x', '2.1', '3,1a', ''].map(chooseVersion)).toEqual(['1', '2', '2.1', undefined, undefined]);
  });

  test.for([
    'VERSION 2',
    'PROXY DONE',
    'CMETHOD meeklite transparent-TCP [::1]:19999',
    'CMETHOD-ERROR trebuchet no rocks available',
    'SMETHOD obfs2 198.51.100.1:19999',
    'SMETHOD obfs4 198.51.100.1:4444 ARGS:cert=a\\=\\,b,iat-mode=0',
    'ENV-ERROR no cookie',
    'STATUS TYPE=version IMPLEMENTATION=x VERSION=1.2',
    'LOG SEVERITY=warning MESSAGE="a \\"b\\"\\012\\\\ \\303\\251"',
  ])('%s reads and writes back the same', (line) => {
    expect(formatPtMessage(parsePtMessage(line))).toBe(line);
  });

  test('an unknown keyword is skipped, and a broken line is an error', () => {
    expect(parsePtMessage('WEATHER fine')).toBeUndefined();
    expect(outcomeOf(() => parsePtMessage('CMETHOD obfs4 socks5'))).toEqual({ code: 'PT_BAD_MESSAGE' });
  });
});
