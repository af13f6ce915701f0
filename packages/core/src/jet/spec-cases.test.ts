// Packets laid out from sections 2.2.1.1 and 2.2.4 of the JET specification, without the encoder's help.
import { outcomeOf } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { encodeJetRequest, encodeJetResponse, parseJetRequest, parseJetResponse } from './index.ts';

const ids = { association: '11111111-2222-4333-8444-555555555555', candidate: 'aaaaaaaa-bbbb-4ccc-8ddd-eeeeeeeeeeee' };
const getOf = (action) => `GET /jet/${action}/${ids.association}/${ids.candidate} HTTP/1.1`;
const HOST = 'Host: relay.test';
const V2 = 'Jet-Version: 2';

function packet(lines, mask = 0x73) {
  const payload = Buffer.from(`${lines.join('\r\n')}\r\n\r\n`, 'latin1').map((byte) => byte ^ mask);
  const size = 8 + payload.length;
  return Buffer.from([0x4a, 0x45, 0x54, 0, size >> 8, size & 0xff, 0, mask, ...payload]);
}

describe.each([
  ['accept', 'Keep-Alive'],
  ['connect', 'Keep-Alive'],
  ['test', 'Close'],
])('a request to %s', (action, connection) => {
  const lines = [getOf(action), HOST, `Connection: ${connection}`, V2];

  test.each([0, 0x73, 0xff])('is read under mask %i, once it is whole', (mask) => {
    const bytes = packet(lines, mask);
    for (let end = 0; end < bytes.length; end++) expect(parseJetRequest(bytes.subarray(0, end))).toBeUndefined();
    expect(parseJetRequest(bytes).value).toEqual({ version: 2, host: 'relay.test', path: { action, ...ids } });
  });

  test('is written byte for byte', () => {
    expect(encodeJetRequest({ action, ...ids }, 'relay.test')).toEqual(packet(lines));
  });
});

test('the case and order of header fields do not matter', () => {
  const { value } = parseJetRequest(packet([getOf('accept'), 'JET-VERSION: 2', 'X-Other: 1', 'host: relay.test']));
  expect(value).toMatchObject({ version: 2, host: 'relay.test' });
});

test('a version 1 request is known by its Jet-Method, and has no path', () => {
  const { value } = parseJetRequest(packet(['GET / HTTP/1.1', HOST, 'Jet-Method: Accept', 'Jet-Version: 1']));
  expect(value).toEqual({ version: 1, host: 'relay.test', path: undefined });
});

test.each([
  ['no Host', [getOf('accept'), V2]],
  ['no version', [getOf('accept'), HOST]],
  ['a version that is no number', [getOf('accept'), HOST, 'Jet-Version: two']],
  ['another method', [getOf('accept').replace('GET', 'PUT'), HOST, V2]],
  ['another action', [getOf('listen'), HOST, V2]],
  ['no candidate', [`GET /jet/accept/${ids.association} HTTP/1.1`, HOST, V2]],
  ['ids that are no UUIDs', ['GET /jet/accept/1/2 HTTP/1.1', HOST, V2]],
  ['bytes that are no text', [getOf('accept'), 'Host: \xff', V2]],
  ['a status line', ['HTTP/1.1 200 OK', HOST, V2]],
])('a request with %s is refused', (_, lines) => {
  expect(outcomeOf(() => parseJetRequest(packet(lines)))).toEqual({ code: expect.any(String) });
});

test.each([
  [['HTTP/1.1 200 OK', V2], { status: 200, version: 2, instance: undefined }],
  [['HTTP/1.1 200 OK', V2, 'Jet-Instance: b.relay.test'], { status: 200, instance: 'b.relay.test' }],
  [['HTTP/1.1 404 Not Found', V2], { status: 404 }],
  [['HTTP/1.1 200 OK', 'Jet-Version: 1'], { status: 200, version: 1 }],
])('the reply %j is read', (lines, expected) => {
  expect(parseJetResponse(packet(lines, 0x0f)).value).toMatchObject(expected);
});

test('replies are written byte for byte', () => {
  expect(encodeJetResponse()).toEqual(packet(['HTTP/1.1 200 OK', V2]));
  expect(encodeJetResponse({ instance: 'b.test' })).toEqual(packet(['HTTP/1.1 200 OK', V2, 'Jet-Instance: b.test']));
});
