import { UsageError } from './errors.ts';

/** Decodes a text file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, with any line ends. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n');
  } catch (cause) {
    throw new UsageError('BAD_ENCODING', 'the text is neither UTF-8 nor UTF-16', { cause, hint: 'save it as UTF-8' });
  }
}

// Without a mark, UTF-16 shows by the zero byte in its first character, which is ASCII in all our formats.
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}

/** For Latin-1 text that is cut from a message and may be kept: V8 holds a whole string for as long as any slice of it. */
export function detached(text: string): string {
  return Buffer.from(text, 'latin1').toString('latin1');
}
