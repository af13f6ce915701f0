// What all directory documents are made of (dir-spec 1.2).
import { createHash, createPublicKey, type KeyObject } from 'node:crypto';
import { ProtocolError } from '../../errors.ts';

/** Long work that pauses often, so that whoever drives it can serve streams in between. */
export type Steps<T> = Generator<undefined, T, undefined>;

/** Of a relay's entry, a descriptor or a certificate. The longest real ones list a family of some hundreds. */
export const MAX_PART_BYTES = 128 * 1024;

const HASH_STEP_BYTES = 1 << 20;

export interface Item {
  keyword: string;
  words: string;
  /** The base64 between the BEGIN and END lines that follow, if any. */
  object: string;
  /** Where its line starts. */
  at: number;
}

export function badDocument(what: string, problem: string): ProtocolError {
  return new ProtocolError('TOR_BAD_DOCUMENT', `${what} is refused: ${problem}`);
}

/** The keyword lines of a short document, or of one part of a long one. */
export class Items {
  readonly all: Item[] = [];
  readonly #what: string;

  constructor(bytes: Buffer, what: string) {
    this.#what = what;
    if (bytes.length > MAX_PART_BYTES) throw this.bad(`a part of it is over ${MAX_PART_BYTES} bytes`);
    const text = bytes.toString('latin1');
    const item = /([a-z\d][\w-]*)(?:[ \t]([^\n]*))?\n(?:-----BEGIN [\w ]+-----\n([\w+/=\n]*)-----END [\w ]+-----\n)?/iy;
    for (let at = 0; at < text.length; at = item.lastIndex) {
      const [, keyword, words = '', object = ''] = item.exec(text) ?? [];
      if (keyword === undefined) throw this.bad('a line is malformed');
      this.all.push({ keyword, words, object, at });
    }
  }

  find(keyword: string): Item | undefined {
    return this.all.find((item) => item.keyword === keyword);
  }

  /** Empty if there is no such line. */
  words(keyword: string): string {
    return this.find(keyword)?.words ?? '';
  }

  required(keyword: string): Item {
    const item = this.find(keyword);
    if (!item) throw this.bad(`it has no ${keyword}`);
    return item;
  }

  object(keyword: string): Buffer {
    return Buffer.from(this.required(keyword).object, 'base64');
  }

  time(keyword: string): number {
    const { words } = this.required(keyword);
    const time = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/.test(words) ? Date.parse(`${words.replace(' ', 'T')}Z`) : NaN;
    if (Number.isNaN(time)) throw this.bad(`its ${keyword} is no time`);
    return time;
  }

  bad(problem: string): ProtocolError {
    return badDocument(this.#what, problem);
  }
}

/** Cuts before each line that starts with `start`. What precedes the first such line is a part too. */
export function* partsOf(bytes: Buffer, start: string): Generator<Buffer> {
  const mark = Buffer.from(`\n${start}`);
  for (let at = 0; at < bytes.length;) {
    const end = bytes.indexOf(mark, at) + 1 || bytes.length;
    yield bytes.subarray(at, end);
    at = end;
  }
}

export function* digestOf(algorithm: 'sha1' | 'sha256' | 'sha3-256', bytes: Buffer): Steps<Buffer> {
  const hash = createHash(algorithm);
  for (let at = 0; at < bytes.length; at += HASH_STEP_BYTES) {
    hash.update(bytes.subarray(at, at + HASH_STEP_BYTES));
    yield;
  }
  return hash.digest();
}

/** `undefined` unless it is an RSA public key in PKCS#1 form. */
export function parseRsaKey(der: Buffer): KeyObject | undefined {
  try {
    // Node 24 cannot write a key as PKCS#1 that it has read from that form.
    const spki = createPublicKey({ key: der, format: 'der', type: 'pkcs1' }).export({ format: 'der', type: 'spki' });
    return createPublicKey({ key: spki, format: 'der', type: 'spki' });
  } catch {
    return undefined;
  }
}

export const unpadded = (bytes: Buffer): string => bytes.toString('base64').replace(/=+$/, '');

export const formatTime = (time: number): string => new Date(time).toISOString().slice(0, 19).replace('T', ' ');

/** Thousands of relays repeat a few lines, so each distinct one is parsed and kept once. */
export function shared<T>(parse: (text: string) => T): (text: string) => T {
  const seen = new Map<string, T>();
  return (text) => {
    if (!seen.has(text)) seen.set(text, parse(text));
    return seen.get(text) as T;
  };
}
