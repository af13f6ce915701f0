import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { ntlmAuthenticate, NtlmChallenge, ntlmNegotiate } from './exchange.ts';
import { hmacMd5, ntHash, rc4 } from './keys.ts';
import { encodeAuthenticate, MIC_AT, NtlmFlag } from './messages.ts';

const context = (certificate) => ({
  random: randomBytes,
  now: 0,
  certificate: certificate && Buffer.from(certificate),
});

function exchange({ server, client } = {}) {
  const challenge = new NtlmChallenge(ntlmNegotiate(), context(server));
  const answer = ntlmAuthenticate(challenge.message, { user: 'Corp\\Älice', password: 'pässword' }, context(client));
  return { challenge, answer, holds: (password = 'pässword') => challenge.claimOf(answer).provenBy(ntHash(password)) };
}

test('the primitives give their published values', () => {
  expect(ntHash('Password').toString('hex')).toBe('a4f49c406510bdcab6824ee7c30fd852');
  expect(rc4(Buffer.from('Key'), Buffer.from('Plaintext')).toString('hex')).toBe('bbf316e8d940af0ad3');
});

test('only the right password proves a claim', () => {
  const { challenge, answer, holds } = exchange();
  expect(challenge.claimOf(answer)).toMatchObject({ domain: 'Corp', user: 'Älice' });
  expect([holds(), holds('password')]).toEqual([true, false]);
});

test('an answer is good for its own challenge alone', () => {
  expect(exchange().challenge.claimOf(exchange().answer).provenBy(ntHash('pässword'))).toBe(false);
});

test.each([
  ['the MIC', MIC_AT],
  ['the flags', 61],
])('a change to %s is noticed', (_, at) => {
  const { answer, holds } = exchange();
  answer[at] ^= 0x80;
  expect(holds()).toBe(false);
});

test.each([
  [{ server: 'ours', client: 'ours' }, true],
  [{ server: 'ours', client: 'theirs' }, false],
  [{ server: 'ours' }, true],
  [{ client: "a balancer's" }, true],
])('channel binding with the certificates %j gives %s', (certificates, outcome) => {
  expect(exchange(certificates).holds()).toBe(outcome);
});

test('only an answer that names our certificate is bound', () => {
  const cases = [
    { server: 'ours', client: 'ours' },
    { server: 'ours', client: 'theirs' },
    { server: 'ours' },
    { client: 'ours' },
  ];
  expect(cases.map(exchange).map(({ challenge, answer }) => challenge.isBound(answer))).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test('no MIC passes under a session key of one byte', () => {
  const { challenge, answer } = exchange();
  const changed = Buffer.concat([answer, Buffer.of(0)]);
  changed.writeUInt32LE(0x0001_0001, 52);
  changed.writeUInt32LE(answer.length, 56);
  changed.writeInt32LE(changed.readInt32LE(60) | NtlmFlag.keyExchange, 60);
  for (let key = 0; key < 256; key++) {
    changed.fill(0, MIC_AT, MIC_AT + 16);
    hmacMd5(Buffer.of(key), ntlmNegotiate(), challenge.message, changed).copy(changed, MIC_AT);
    expect(challenge.claimOf(changed).provenBy(ntHash('pässword'))).toBe(false);
  }
});

test('NTLMv1 is refused', () => {
  const v1 = encodeAuthenticate({
    flags: 1,
    domain: '',
    user: 'a',
    ntResponse: randomBytes(24),
    encryptedKey: Buffer.alloc(0),
  });
  expect(exchange().challenge.claimOf(v1).provenBy(ntHash(''))).toBe(false);
});
