import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pack, unpack } from './msgpack.ts';

const relay = { host: '10.0.0.7', port: 40123, token: 'c2FtcGxlLXRva2VuLW9mLWEtcmVsYXk' };
const candidate = { id: '4c8f409a-c1a2-4cae-bda2-84c590fed618', url: 'tcp://relay.example.net:8080' };

test.each([
  [
    'association',
    {
      source: 'rest',
      createdAt: Date.UTC(2026, 0),
      sessionLimitMs: 60_000,
      candidates: [{ ...candidate, state: 'Accepted', round: 1, relay }],
    },
  ],
  ['name', { key: expect.stringMatching(/^[\w-]{43}$/), session: '300f1c82-d33b-11e9-bb65-2a2ae2dbcce5', relay }],
  ['token', { at: Date.UTC(2026, 0), by: '192.0.2.1' }],
])('a stored %s record opens', (kind, record) => {
  expect(unpack(readFileSync(new URL(`fixtures/${kind}.msgpack`, import.meta.url)))).toEqual(record);
});

test('records are plain MessagePack, and leave out what is undefined', () => {
  expect(pack({ key: 'k', relay: undefined }).toString('hex')).toBe('81a36b6579a16b');
});
