import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { textThrough } from './directory-request.ts';

const parts = (...texts) => Readable.from(texts.map((text) => Buffer.from(text)));

test('a document is read through its end mark, wherever the parts divide', async () => {
  const text = 'a\nEN\nEND\nmore';
  expect(await textThrough('END\n', parts(...text.split('')))).toBe('a\nEN\nEND\n');
  for (let cut = 1; cut < text.length; cut++) {
    expect(await textThrough('END\n', parts(text.slice(0, cut), text.slice(cut)))).toBe('a\nEN\nEND\n');
  }
});

test('a document without its end mark is refused', async () => {
  await expect(textThrough('END\n', parts('a\nEND'))).rejects.toThrow('incomplete');
  await expect(textThrough('END\n', parts('a'.repeat(70_000)))).rejects.toThrow('over 65536 bytes');
});
