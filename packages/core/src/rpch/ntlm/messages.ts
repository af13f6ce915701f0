// The three NTLM messages (MS-NLMP 2.2.1), as far as HTTP authentication needs them.
import { ByteReader } from '../../byte-reader.ts';
import { ProtocolError } from '../../errors.ts';
import { u16, u32 } from '../little-endian.ts';

const SIGNATURE = Buffer.from('NTLMSSP\0', 'latin1');

export const NtlmFlag = {
  unicode: 0x1,
  requestTarget: 0x4,
  sign: 0x10,
  seal: 0x20,
  ntlm: 0x200,
  alwaysSign: 0x8000,
  targetIsServer: 0x2_0000,
  extendedSecurity: 0x8_0000,
  targetInfo: 0x80_0000,
  version: 0x200_0000,
  bits128: 0x2000_0000,
  keyExchange: 0x4000_0000,
} as const;

export const Attribute = {
  end: 0,
  computer: 1,
  domain: 2,
  dnsComputer: 3,
  dnsDomain: 4,
  flags: 6,
  timestamp: 7,
  channelBindings: 10,
} as const;

/** In `Attribute.flags`. */
export const HAS_MIC = 2;
export const MIC_AT = 72;
export const MIC_BYTES = 16;

/** No product version, and NTLM revision 15. */
const VERSION = Buffer.from([0, 0, 0, 0, 0, 0, 0, 15]);

export const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');

export function malformedNtlm(): ProtocolError {
  return new ProtocolError('NTLM_MALFORMED', 'not a valid NTLM message');
}

const readerOf = (bytes: Buffer): ByteReader => new ByteReader(bytes, 'NTLM_MALFORMED', 'an NTLM message');

/** 1, 2 or 3. */
export function ntlmMessageType(message: Buffer): number {
  const reader = readerOf(message);
  if (!reader.take(SIGNATURE.length).equals(SIGNATURE)) throw malformedNtlm();
  return reader.u32le();
}

function open(message: Buffer, type: number): ByteReader {
  if (ntlmMessageType(message) !== type) throw malformedNtlm();
  const reader = readerOf(message);
  reader.offset = SIGNATURE.length + 4;
  return reader;
}

function readPayload(reader: ByteReader, message: Buffer): Buffer {
  const [length, , offset] = [reader.u16le(), reader.u16le(), reader.u32le()];
  if (length > 0 && offset + length > message.length) throw malformedNtlm();
  return message.subarray(offset, offset + length);
}

/** A part in brackets goes to the end of the message, and its length and offset stand in its place. */
function assemble(type: number, parts: readonly (Buffer | [Buffer])[]): Buffer {
  let offset = parts.reduce((sum, part) => sum + (Array.isArray(part) ? 8 : part.length), SIGNATURE.length + 4);
  const fixed = parts.flatMap((part) => {
    if (!Array.isArray(part)) return [part];
    const [{ length }] = part;
    offset += length;
    return [u16(length), u16(length), u32(offset - length)];
  });
  return Buffer.concat([SIGNATURE, u32(type), ...fixed, ...parts.filter((part) => Array.isArray(part)).flat()]);
}

export function encodeAttributes(attributes: Iterable<readonly [number, Buffer]>): Buffer {
  const pairs = [...attributes].flatMap(([id, value]) => [u16(id), u16(value.length), value]);
  return Buffer.concat([...pairs, u32(Attribute.end)]);
}

export function decodeAttributes(bytes: Buffer): Map<number, Buffer> {
  const reader = readerOf(bytes);
  const attributes = new Map<number, Buffer>();
  for (let id; reader.remaining > 0 && (id = reader.u16le()) !== Attribute.end;) {
    attributes.set(id, reader.take(reader.u16le()));
  }
  return attributes;
}

const EMPTY = Buffer.alloc(0);

export const encodeNegotiate = (flags: number): Buffer => assemble(1, [u32(flags), [EMPTY], [EMPTY], VERSION]);
export const decodeNegotiate = (message: Buffer): { flags: number } => ({ flags: open(message, 1).u32le() });

export interface Challenge {
  flags: number;
  nonce: Buffer;
  targetInfo: Buffer;
}

export function encodeChallenge({ flags, nonce, targetInfo }: Challenge, target: string): Buffer {
  return assemble(2, [[utf16(target)], u32(flags), nonce, Buffer.alloc(8), [targetInfo], VERSION]);
}

export function decodeChallenge(message: Buffer): Challenge {
  const reader = open(message, 2);
  readPayload(reader, message);
  const [flags, nonce] = [reader.u32le(), reader.take(8), reader.take(8)];
  return { flags, nonce, targetInfo: readPayload(reader, message) };
}

export interface Authenticate {
  flags: number;
  domain: string;
  user: string;
  ntResponse: Buffer;
  encryptedKey: Buffer;
}

/** With a MIC of zeros. */
export function encodeAuthenticate({ flags, domain, user, ntResponse, encryptedKey }: Authenticate): Buffer {
  const payloads = [Buffer.alloc(24), ntResponse, utf16(domain), utf16(user), EMPTY, encryptedKey];
  return assemble(3, [...payloads.map((each): [Buffer] => [each]), u32(flags), VERSION, Buffer.alloc(MIC_BYTES)]);
}

export function decodeAuthenticate(message: Buffer): Authenticate {
  const reader = open(message, 3);
  const next = (): Buffer => readPayload(reader, message);
  const [, ntResponse, domain, user, , encryptedKey] = [next(), next(), next(), next(), next(), next()];
  const flags = reader.u32le();
  const encoding = flags & NtlmFlag.unicode ? 'utf16le' : 'latin1';
  return { flags, ntResponse, encryptedKey, domain: domain.toString(encoding), user: user.toString(encoding) };
}
