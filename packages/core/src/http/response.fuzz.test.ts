import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bodySkipper, parseFinalResponseHead } from './response.ts';

function expectToTake(parse, message, after) {
  for (let cut = 0; cut < message.length; cut++) expect(parse(message.subarray(0, cut))).toBeUndefined();
  const parsed = parse(Buffer.concat([message, after]));
  expect(parsed.length).toBe(message.length);
  return parsed.value;
}

test('a chunked body is skipped to its very end, however it arrives', () => {
  const chunks = fc.array(fc.uint8Array({ minLength: 1, maxLength: 20 }), { maxLength: 3 });
  fc.assert(
    fc.property(chunks, fc.constantFrom('', 'A: b\r\n'), fc.uint8Array(), (parts, trailer, after) => {
      const framed = parts.flatMap((part) => [`${part.length.toString(16)};a=b\r\n`, part, '\r\n']);
      const body = Buffer.concat([...framed, `0\r\n${trailer}\r\n`].map((each) => Buffer.from(each)));
      expectToTake(bodySkipper(new Map([['transfer-encoding', 'chunked']])), body, after);
    }),
  );
});

test('interim answers are passed over', () => {
  const interim = fc.array(fc.constantFrom(100, 102, 103), { maxLength: 2 });
  fc.assert(
    fc.property(interim, fc.constantFrom(101, 200, 407), fc.uint8Array(), (first, last, after) => {
      const heads = [...first, last].map((status) => `HTTP/1.1 ${status} A\r\n\r\n`).join('');
      expect(expectToTake(parseFinalResponseHead, Buffer.from(heads), after).status).toBe(last);
    }),
  );
});
