import { expect, test } from 'vitest';
import { decodeText } from './text.ts';

const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  Buffer.from('a é\nb'),
  Buffer.from('\ufeffa é\r\nb'),
  Buffer.from('a é\rb'),
  utf16('\ufeffa é\r\nb'),
  utf16('a é\nb'),
  utf16('\ufeffa é\nb').swap16(),
  utf16('a é\nb').swap16(),
])('saved form %# gives the same text', (bytes) => {
  expect(decodeText(bytes)).toBe('a é\nb');
});

test('a legacy code page is refused rather than guessed', () => {
  expect(() => decodeText(Buffer.from('a é', 'latin1'))).toThrow(expect.objectContaining({ code: 'BAD_ENCODING' }));
});
