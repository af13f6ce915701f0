import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseFinalResponseHead } from './response.ts';

function expectToTake(parse, message, after) {
  for (let cut = 0; cut < message.length; cut++) expect(parse(message.subarray(0, cut))).toBeUndefined();
  const parsed = parse(Buffer.concat([message, after]));
  expect(parsed.length).toBe(message.length);
  return parsed.value;
}

test('interim answers are passed over', () => {
  const interim = fc.array(fc.constantFrom(100, 102, 103), { maxLength: 2 });
  fc.assert(
    fc.property(interim, fc.constantFrom(101, 200, 407), fc.uint8Array(), (first, last, after) => {
      const heads = [...first, last].map((status) => `HTTP/1.1 ${status} A\r\n\r\n`).join('');
      expect(expectToTake(parseFinalResponseHead, Buffer.from(heads), after).status).toBe(last);
    }),
  );
});
