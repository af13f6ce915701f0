import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { fuzzRuns, inAnySplit, mutationsOf, outcomeOf } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BodyDecoder, requestFraming, responseFraming } from './body.ts';
import { readBody } from './read-body.ts';

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

function decode(reads, framing = 'chunked', maxBytes = 1000) {
  return outcomeOf(() => {
    const decoder = new BodyDecoder(framing, maxBytes);
    const results = reads.map((read) => decoder.push(bytes(read)));
    decoder.end();
    const taken = results.reduce((sum, { length }) => sum + length, 0);
    return { text: Buffer.concat(results.map(({ value }) => value)).toString('latin1'), taken };
  });
}

test('every framing gives the body and leaves what follows, however it arrives', async () => {
  const message = fc
    .record({
      parts: fc.array(fc.uint8Array({ minLength: 1, maxLength: 40 }), { maxLength: 5 }),
      kind: fc.constantFrom('length', 'chunked', 'until-close'),
      extension: fc.constantFrom('', ' ', ';a', ' ; a="b;c"'),
      trailers: fc.constantFrom('', 'A: b\r\n', 'A: b\r\nC: d\r\n'),
      next: fc.uint8Array(),
    })
    .chain(({ parts, kind, extension, trailers, next }) => {
      const [body, after] = [bytes(...parts), bytes(kind === 'until-close' ? '' : next)];
      const chunks = parts.map((part) => bytes(`0${part.length.toString(16)}${extension}\r\n`, part, '\r\n'));
      const wire = kind === 'chunked' ? bytes(...chunks, `0${extension}\r\n${trailers}\r\n`) : body;
      const framing = kind === 'length' ? body.length : kind;
      return inAnySplit(fc.constant(bytes(wire, after))).map((reads) => ({ reads, framing, body, after }));
    });
  const property = fc.asyncProperty(message, async ({ reads, framing, body, after }) => {
    const stream = new PassThrough();
    const reading = readBody(stream, framing, body.length);
    for (const read of reads) await new Promise((next) => stream.write(read, () => process.nextTick(next)));
    stream.end();
    expect(await reading).toEqual(body);
    expect(await buffer(stream)).toEqual(after);
  });
  await fc.assert(property, fuzzRuns());
});

test('any input gives a body or a coded error, whatever the split', () => {
  const inputs = inAnySplit(mutationsOf([bytes('2;x=y\r\nhi\r\nA\r\n0123456789\r\n0\r\nA: b\r\n\r\nnext')]));
  const property = fc.property(inputs, (reads) => {
    expect(decode(reads)).toEqual(decode([bytes(...reads)]));
  });
  fc.assert(property, fuzzRuns());
});

test.for([
  ['a length over the limit', 1001, '', 'HTTP_BODY_TOO_LARGE'],
  ['a chunk over the limit', 'chunked', '1\r\na\r\n3e8\r\n', 'HTTP_BODY_TOO_LARGE'],
  ['too much before the close', 'until-close', 'a'.repeat(1001), 'HTTP_BODY_TOO_LARGE'],
  ['a short body', 2, 'a', 'CLOSED_IN_HANDSHAKE'],
  ['a missing last chunk', 'chunked', '1\r\na\r\n', 'CLOSED_IN_HANDSHAKE'],
  ['a long chunk', 'chunked', '1\r\nab', 'HTTP_MALFORMED'],
  ['a bare line feed', 'chunked', '1;a\nb\r\n', 'HTTP_MALFORMED'],
  ['a size with a prefix', 'chunked', '0x1\r\n', 'HTTP_MALFORMED'],
  ['an endless line', 'chunked', '0'.repeat(20_000), 'HTTP_MALFORMED'],
  ['endless trailers', 'chunked', `0\r\n${'a:b\r\n'.repeat(4000)}`, 'HTTP_MALFORMED'],
  ['extensions that dwarf the data', 'chunked', `1;${'x'.repeat(999)}\r\na\r\n`.repeat(20), 'HTTP_MALFORMED'],
])('%s is refused', ([, framing, wire, code]) => expect(decode([wire], framing)).toEqual({ code }));

test('a stream of one-byte chunks may go on for ever', () => {
  const reads = ['1\r\na\r\n'.repeat(50_000), '0\r\n\r\n'];
  expect(decode(reads, 'chunked', Infinity).value.text).toHaveLength(50_000);
});

test('a broken connection is not the end of a body', async () => {
  const stream = new PassThrough();
  const reading = readBody(stream, 'until-close', 10);
  stream.write('a');
  stream.destroy();
  await expect(reading).rejects.toMatchObject({ code: 'CLOSED_IN_HANDSHAKE' });
});

const head = (fields, rest) => ({ version: '1.1', status: 200, headers: new Map(Object.entries(fields)), ...rest });

test('the head decides the framing', () => {
  const sized = { 'content-length': '7, 7' };
  expect([{}, sized, { 'transfer-encoding': 'Chunked' }].map((each) => requestFraming(head(each)))).toEqual([
    0,
    7,
    'chunked',
  ]);
  expect([responseFraming(head({})), responseFraming(head(sized, { status: 407 }), 'CONNECT')]).toEqual([
    'until-close',
    7,
  ]);
  for (const status of [101, 204, 304]) expect(responseFraming(head(sized, { status }))).toBe(0);
  for (const method of ['HEAD', 'CONNECT']) expect(responseFraming(head(sized), method)).toBe(0);
});

test.for([
  [{ 'content-length': '1, 2' }],
  [{ 'content-length': '-1' }],
  [{ 'content-length': '1', 'transfer-encoding': 'chunked' }],
  [{ 'transfer-encoding': 'gzip, chunked' }],
  [{ 'transfer-encoding': 'chunked' }, { version: '1.0' }],
])('the ambiguous head %j is refused', ([fields, rest]) => {
  expect(outcomeOf(() => requestFraming(head(fields, rest)))).toEqual({ code: 'HTTP_MALFORMED' });
});
