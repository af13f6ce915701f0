import { outcomeOf, referenceData } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { encodeJetRequest, encodeJetResponse, JetRefusal, parseJetRequest, parseJetResponse } from './index.ts';
import { encodePacket, parsePacket } from './packet.ts';

const path = {
  action: 'accept',
  association: 'e6ec698c-5793-4c63-af79-bd644ccf022f',
  candidate: '174a46de-7c56-30e0-e083-b6b03a2df15f',
};

test('a request is read under every mask, and what follows it is left', () => {
  const { value: payload } = parsePacket(encodeJetRequest(path, 'relay:8080'));
  for (let mask = 0; mask < 256; mask++) {
    const packet = encodePacket(payload, mask);
    expect(packet[8]).toBe('G'.charCodeAt(0) ^ mask);
    expect(parseJetRequest(Buffer.concat([packet, Buffer.from('more')]))).toEqual({
      value: { version: 2, host: 'relay:8080', path },
      length: packet.length,
    });
  }
});

test('a refusal names version 2 and its code', () => {
  const { value } = parsePacket(encodeJetResponse({ refusal: new JetRefusal('JET_UNKNOWN_CANDIDATE') }));
  expect(value.toString()).toBe('HTTP/1.1 404 Not Found\r\nJet-Version: 2\r\nJet-Error: JET_UNKNOWN_CANDIDATE\r\n\r\n');
});

test.each([
  ['a wrong first byte', '47'],
  ['a size below the header', '4a45540000070000'],
  ['the largest size', '4a455400ffff0000'],
])('%s is refused without waiting for more', (_, hex) => {
  expect(outcomeOf(() => parseJetRequest(Buffer.from(hex, 'hex')))).toEqual({ code: 'JET_BAD_PACKET' });
});

const vectors = referenceData('jet-vectors.json');

describe.skipIf(!vectors)("the reference implementation's packets", () => {
  const all = vectors ? [...vectors.literal, ...vectors.encoded, ...vectors.decoded] : [];
  const ofKind = (suffix) => all.filter(({ expected }) => expected?.kind.endsWith(suffix));

  test.each(ofKind('-request'))('$name is read', ({ hex, expected }) => {
    const { kind, version, host, association, candidate } = expected;
    expect(parseJetRequest(Buffer.from(hex, 'hex')).value).toEqual({
      version,
      host,
      path: version === 1 ? undefined : { action: kind.split('-')[0], association, candidate },
    });
  });

  test.each(ofKind('-response'))('$name is read', ({ hex, expected: { status, version } }) => {
    expect(parseJetResponse(Buffer.from(hex, 'hex')).value).toMatchObject({ status, version });
  });

  test.each(all.filter(({ readAs, reference }) => readAs === 'request' && reference === 'reject'))(
    '$name is no request',
    ({ hex }) => expect(outcomeOf(() => parseJetRequest(Buffer.from(hex, 'hex'))).value).toBeUndefined(),
  );

  test.each(ofKind('-request').filter(({ mask, expected }) => mask === 0x73 && expected.version === 2))(
    '$name is what we write',
    ({ hex, expected }) => {
      const request = encodeJetRequest({ ...expected, action: expected.kind.split('-')[0] }, expected.host);
      expect(request.toString('hex')).toBe(hex);
    },
  );

  test('our replies are, under the mask, ones that it was seen to accept', () => {
    const payloadOf = (packet) => parsePacket(packet).value.toString();
    const accepted = vectors.decoded
      .filter(({ reference }) => reference === 'accept')
      .map(({ hex }) => payloadOf(Buffer.from(hex, 'hex')));
    const { hex } = vectors.decoded.find(({ name }) => name === 'v2 with Jet-Instance');
    const { instance } = parseJetResponse(Buffer.from(hex, 'hex')).value;
    expect(accepted).toContain(payloadOf(encodeJetResponse()));
    expect(payloadOf(encodeJetResponse({ instance }))).toBe(
      payloadOf(Buffer.from(hex, 'hex')).replace('200 OK 200', '200 OK'),
    );
  });
});
