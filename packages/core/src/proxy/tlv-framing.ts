// Where each TLV starts and ends, and what makes a list of them invalid.
import { ProtocolError } from '../errors.ts';
import { cannotEncode } from './header.ts';

export interface Tlv {
  readonly type: number;
  readonly value: Buffer;
}

export const TlvType = {
  alpn: 0x01,
  authority: 0x02,
  crc32c: 0x03,
  noop: 0x04,
  uniqueId: 0x05,
  ssl: 0x20,
  netns: 0x30,
  gcp: 0xe0,
  aws: 0xea,
  azure: 0xee,
} as const;

export const TLV_HEAD_BYTES = 3;
/** The client flags and the verify result, before the sub-TLVs. */
export const SSL_HEAD_BYTES = 5;
const MAX_VALUE_BYTES = 0xffff;

interface SizeRule {
  min: number;
  max: number;
  code: string;
  fault: string;
}

const SIZE_RULES: Partial<Record<number, SizeRule>> = {
  [TlvType.crc32c]: { min: 4, max: 4, code: 'PROXY_BAD_CHECKSUM', fault: 'the CRC32C is not 4 bytes' },
  [TlvType.uniqueId]: { min: 0, max: 128, code: 'PROXY_UNIQUE_ID_TOO_LONG', fault: 'the unique id is over 128 bytes' },
  [TlvType.ssl]: { min: SSL_HEAD_BYTES, max: Infinity, code: 'PROXY_TRUNCATED_TLV', fault: 'the SSL TLV is cut short' },
};

/**
 * The TLVs that fill `start` to `end`, as views. `bytes` may stop short of `end`: the list is then partial, and is
 * checked as far as it goes. The size rules do not hold for the `nested` TLVs inside SSL.
 */
export function splitTlvs(bytes: Buffer, start: number, end: number, nested = false): Tlv[] {
  const tlvs: Tlv[] = [];
  for (let offset = start; offset < end;) {
    if (!holdsWholeTlvs(end - offset)) throw truncated();
    const room = end - offset - TLV_HEAD_BYTES;
    const type = bytes[offset];
    if (type === undefined) break;
    const rule = nested ? undefined : SIZE_RULES[type];
    // The type alone decides this, so it comes before the length: the reason is the same however the bytes arrive.
    if (rule && rule.min > 0 && !holdsWholeTlvs(room - rule.min)) throw truncated();
    const [high, low] = [bytes[offset + 1], bytes[offset + 2]];
    // A byte that has not come yet counts as zero, so this is the least that the length can be.
    const length = ((high ?? 0) << 8) + (low ?? 0);
    if (rule && (length > rule.max || (low !== undefined && length < rule.min))) {
      throw new ProtocolError(rule.code, `in the PROXY header, ${rule.fault}`);
    }
    if (length > room) throw truncated();
    if (low === undefined) break;
    const valueStart = offset + TLV_HEAD_BYTES;
    offset = valueStart + length;
    if (type === TlvType.ssl && !nested) splitTlvs(bytes, valueStart + SSL_HEAD_BYTES, offset, true);
    tlvs.push({ type, value: bytes.subarray(valueStart, offset) });
  }
  return tlvs;
}

function holdsWholeTlvs(size: number): boolean {
  return size === 0 || size >= TLV_HEAD_BYTES;
}

function truncated(): ProtocolError {
  return new ProtocolError('PROXY_TRUNCATED_TLV', 'a TLV in the PROXY header is cut short');
}

export function joinTlvs(tlvs: readonly Tlv[], nested = false): Buffer {
  return Buffer.concat(
    tlvs.flatMap(({ type, value }) => {
      const { length } = value;
      const rule = nested ? undefined : SIZE_RULES[type];
      if (rule && (length < rule.min || length > rule.max)) throw cannotEncode(rule.fault);
      if (length > MAX_VALUE_BYTES) throw cannotEncode('its TLVs do not fit in 64 KiB');
      if ((type & 0xff) !== type) throw cannotEncode(`${type} is not a TLV type`);
      return [Buffer.of(type, length >> 8, length & 0xff), value];
    }),
  );
}
