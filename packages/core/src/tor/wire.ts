import { createHash } from 'node:crypto';
import { ByteReader } from '../byte-reader.ts';
import { ProtocolError } from '../errors.ts';

export type Part = Uint8Array | string;

export const u8 = (value: number): Buffer => Buffer.of(value);
export const u16 = (value: number): Buffer => Buffer.of(value >>> 8, value);
export const u32 = (value: number): Buffer => Buffer.of(value >>> 24, value >>> 16, value >>> 8, value);

export function join(...parts: Part[]): Buffer {
  return Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : part)));
}

export function hash(algorithm: 'sha1' | 'sha256' | 'sha3-256', ...parts: Part[]): Buffer {
  return createHash(algorithm)
    .update(join(...parts))
    .digest();
}

export const readerOf = (bytes: Buffer, what: string): ByteReader => new ByteReader(bytes, 'TOR_MALFORMED', what);

export const malformed = (what: string): ProtocolError => new ProtocolError('TOR_MALFORMED', `${what} is malformed`);

export function repeat<T>(count: number, read: () => T): T[] {
  return Array.from({ length: count }, read);
}

/** A count, and for each entry a type, a length and a body. ntor-v3 and the onion service cells share this form. */
export function readExtensions(reader: ByteReader): Map<number, Buffer> {
  return new Map(repeat(reader.u8(), () => [reader.u8(), reader.take(reader.u8())] as const));
}
