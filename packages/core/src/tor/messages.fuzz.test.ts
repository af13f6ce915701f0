import { expectRobustDecoder } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import * as tor from './index.ts';
import { decodeAuthChallenge, decodeCerts, encodeAuthChallenge, encodeCerts } from './link/link-cells.ts';

const bytes = (length, fill = 7) => Buffer.alloc(length, fill);
const create = { type: 0x77, request: bytes(84) };
const addresses = [
  { host: '192.0.2.1', port: 9001 },
  { host: '2001:db8::1', port: 443 },
];

const CODECS = [
  [
    'CERTS',
    encodeCerts,
    decodeCerts,
    [
      new Map([
        [1, bytes(30)],
        [7, bytes(5)],
      ]),
    ],
  ],
  ['AUTH_CHALLENGE', (methods) => encodeAuthChallenge(bytes(32), methods), decodeAuthChallenge, [[1, 3]]],
  [
    'NETINFO',
    tor.encodeNetinfo,
    tor.decodeNetinfo,
    [{ time: 2 ** 31 + 5, yours: '::1', mine: ['192.0.2.1', '2001:db8::1'] }],
  ],
  ['CREATE2', tor.encodeCreate2, tor.decodeCreate2, [create]],
  ['CREATED2', tor.encodeCreated2, tor.decodeCreated2, [bytes(64)]],
  [
    'EXTEND2',
    (value) => tor.encodeExtend2(value.next, value.create),
    tor.decodeExtend2,
    [{ next: { addresses, fingerprint: bytes(20), edKey: bytes(32) }, create }],
  ],
  [
    'BEGIN',
    tor.encodeBegin,
    tor.decodeBegin,
    [...addresses, { host: 'example.test', port: 80 }].map((target) => ({ target, flags: 5 })),
  ],
  ['CONNECTED', tor.encodeConnected, tor.decodeConnected, [undefined, '192.0.2.1', '2001:db8::1']],
  [
    'END',
    tor.encodeEnd,
    tor.decodeEnd,
    [{ reason: 6 }, { reason: 4 }, { reason: 4, ip: '192.0.2.1' }, { reason: 4, ip: '::1' }, { reason: 99 }],
  ],
  ['RESOLVE', tor.encodeResolve, tor.decodeResolve, ['example.test']],
  [
    'RESOLVED',
    tor.encodeResolved,
    tor.decodeResolved,
    [{ answers: ['192.0.2.1', '::1', 'example.test'] }, { error: 'transient' }, { error: 'permanent' }],
  ],
  [
    'a relay cell',
    (message) => tor.encodeRelayMessages([message]),
    (cell) => tor.decodeRelayMessage(Buffer.concat([cell], 509)),
    [{ command: 2, streamId: 9, data: bytes(498) }],
  ],
  [
    'a subprotocol list',
    (list) => Buffer.from(tor.formatSubprotocols(list)),
    (text) => tor.parseSubprotocols(String(text)),
    [
      new Map([
        ['Link', [1, 2, 3, 5]],
        ['Relay', [2]],
      ]),
    ],
  ],
  [
    'a hop',
    (hop) => Buffer.from(tor.formatTorHop(hop)),
    (text) => tor.parseTorHop(String(text)),
    addresses.map((address) => ({
      address,
      fingerprint: bytes(20),
      ntorKey: bytes(32, 0xfb),
      edKey: bytes(32),
      tapKey: bytes(140),
      linkVersion: 2,
    })),
  ],
];

test.each(CODECS)('%s reads back as written, and is robust', (_name, encode, decode, values) => {
  expect(values.map((value) => decode(encode(value)))).toEqual(values);
  expectRobustDecoder(
    decode,
    values.map((value) => encode(value)),
  );
});

const id = bytes(20);
const onionKey = tor.curveKeyPair('X25519');
const [ntor, ntorV3] = [tor.startNtor(id, onionKey.publicKey), tor.startNtorV3(id, onionKey.publicKey)];

test.each([
  ['VERSIONS', (payload) => tor.negotiateVersion([3, 4], payload), tor.encodeVersions([1, 4, 9])],
  ['PADDING_NEGOTIATE', tor.decodePaddingNegotiate, Buffer.of(0, 2, 0, 1, 0, 2)],
  ['a reverse name', (text) => tor.ipOfReverseName(String(text)), Buffer.from(tor.reverseName(bytes(16)))],
  [
    'an exit policy',
    (text) => new tor.ExitPolicy([String(text)]).verdict(addresses[0]),
    Buffer.from('accept 192.0.0.0/255.0.0.0:1-9'),
  ],
  ['CREATE_FAST', tor.answerFast, bytes(20)],
  ['an ntor request', (request) => tor.answerNtor(request, id, [onionKey]), ntor.request],
  ['an ntor reply', (reply) => ntor.finish(reply), tor.answerNtor(ntor.request, id, [onionKey]).reply],
  ['an ntor-v3 request', (request) => tor.answerNtorV3(request, id, [onionKey]), ntorV3.request],
  ['an ntor-v3 reply', (reply) => ntorV3.finish(reply), tor.answerNtorV3(ntorV3.request, id, [onionKey]).reply],
])('the reader of %s is robust', (_name, decode, sample) => expectRobustDecoder(decode, [sample]));
