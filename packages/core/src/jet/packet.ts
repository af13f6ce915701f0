// JET_PACKET: section 2.2.1.1.
import { ProtocolError } from '../errors.ts';
import type { Parsed } from '../parser.ts';

const SIGNATURE = Buffer.from('JET\0', 'latin1');
const SIZE_OFFSET = 4;
const MASK_OFFSET = 7;
const HEADER_BYTES = 8;

/** What the reference implementation sends. Any mask is read. */
const USUAL_MASK = 0x73;
/** The size field could claim 64 KiB, but a real message takes under 300 bytes. */
const MAX_PACKET_BYTES = 8192;

/** True while the bytes so far could be the start of a packet. No HTTP request starts like one. */
export function startsJetPacket(bytes: Buffer): boolean {
  return SIGNATURE.subarray(0, bytes.length).equals(bytes.subarray(0, SIGNATURE.length));
}

/** Gives the unmasked payload. The reserved flags are ignored, as the reference does. */
export function parsePacket(bytes: Buffer): Parsed<Buffer> | undefined {
  if (!startsJetPacket(bytes)) throw badPacket('it does not start with the JET signature');
  if (bytes.length < HEADER_BYTES) return undefined;
  const length = bytes.readUInt16BE(SIZE_OFFSET);
  if (length < HEADER_BYTES || length > MAX_PACKET_BYTES) throw badPacket(`it claims a size of ${length} bytes`);
  if (bytes.length < length) return undefined;
  return { value: masked(bytes.subarray(HEADER_BYTES, length), bytes.readUInt8(MASK_OFFSET)), length };
}

export function encodePacket(payload: Buffer, mask = USUAL_MASK): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  SIGNATURE.copy(header);
  header.writeUInt16BE(HEADER_BYTES + payload.length, SIZE_OFFSET);
  header.writeUInt8(mask, MASK_OFFSET);
  return Buffer.concat([header, masked(payload, mask)]);
}

export function badPacket(reason: string): ProtocolError {
  return new ProtocolError('JET_BAD_PACKET', `not a valid JET packet: ${reason}`);
}

function masked(bytes: Buffer, mask: number): Buffer {
  return Buffer.from(bytes.map((byte) => byte ^ mask));
}
