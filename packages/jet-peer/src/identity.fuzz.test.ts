import { readFileSync } from 'node:fs';
import { fingerprintOf, formatJetLink, parseJetLink } from '@wayleave/core/jet';
import { hopLabel } from '@wayleave/net';
import { expectRobustDecoder } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { parseIdentity } from './identity.ts';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));

test('a stored identity gives the stored link, which pins its key and hides it from logs', () => {
  const { linkKey, publicKey } = parseIdentity(fixture('identity.json'));
  const text = String(fixture('link.txt')).trim();
  const link = parseJetLink(text);
  expect(link).toMatchObject({ name: 'ssh', key: linkKey, fingerprint: fingerprintOf(publicKey) });
  expect(formatJetLink(link)).toBe(text);
  expect(hopLabel(text)).toBe('jet://relay.example.net:443');
});

test('a damaged identity is a coded error', () => {
  expect(() => parseIdentity(fixture('identity.json').subarray(0, 100), 'a.json')).toThrow(/^a.json is damaged$/);
  expectRobustDecoder(parseIdentity, [fixture('identity.json')]);
});
