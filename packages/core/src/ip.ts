import ipaddr from 'ipaddr.js';
import { UsageError } from './errors.ts';

const OCTET = '(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)';
const DOTTED_QUAD = new RegExp(`^${OCTET}(?:\\.${OCTET}){3}$`);
const MAPPED_PREFIX = Buffer.from('00000000000000000000ffff', 'hex');

/** The 4 or 16 bytes of an address. Odd spellings (`0x7f.1`, `010.0.0.1`) and zone ids give `undefined`. */
export function parseIp(text: string): Buffer | undefined {
  if (DOTTED_QUAD.test(text)) return Buffer.from(text.split('.').map(Number));
  if (!text.includes(':') || !/^[\da-f:.]{2,45}$/i.test(text)) return undefined;
  let groups = text;
  if (text.includes('.')) {
    // The library is lax about a dotted tail, and reads `::1.2.3.4` as a mapped address.
    const tailStart = text.lastIndexOf(':') + 1;
    const tail = parseIp(text.slice(tailStart));
    if (!tail) return undefined;
    groups = `${text.slice(0, tailStart)}${tail.toString('hex', 0, 2)}:${tail.toString('hex', 2)}`;
  }
  const parts = groups.split(':').filter(Boolean);
  if (parts.some((part) => part.length > 4) || /:::|^:[^:]|[^:]:$/.test(groups)) return undefined;
  if (groups.includes('::') && parts.length > 7) return undefined;
  return ipaddr.IPv6.isValid(groups) ? Buffer.from(ipaddr.IPv6.parse(groups).toByteArray()) : undefined;
}

/** The usual text for 4 or 16 bytes (RFC 5952). */
export function formatIp(bytes: Uint8Array): string {
  if (bytes.length === 4) return bytes.join('.');
  if (isMapped(bytes)) return `::ffff:${bytes.subarray(12).join('.')}`;
  return new ipaddr.IPv6([...bytes]).toRFC5952String();
}

function isMapped(bytes: Uint8Array): boolean {
  return bytes.length === 16 && MAPPED_PREFIX.equals(bytes.subarray(0, 12));
}

/** As `parseIp`, but `::ffff:a.b.c.d` gives the four bytes of the IPv4 address it stands for. */
export function parseUnmappedIp(text: string): Buffer | undefined {
  const bytes = parseIp(text);
  return bytes && isMapped(bytes) ? bytes.subarray(12) : bytes;
}

/** A set of addresses and CIDR blocks. An IPv4-mapped address counts as its IPv4 form, on either side. */
export class IpRanges {
  readonly #blocks: { network: Buffer; bits: number }[];

  constructor(ranges: readonly string[]) {
    this.#blocks = ranges.map(parseBlock);
  }

  has(ip: string): boolean {
    const bytes = parseUnmappedIp(ip.replace(/%.*/, ''));
    return bytes !== undefined && this.#blocks.some(({ network, bits }) => sharesPrefix(bytes, network, bits));
  }
}

function parseBlock(range: string): { network: Buffer; bits: number } {
  const [, ip = '', prefix] = /^\[?([^/\]]*)\]?(?:\/(\d{1,3}))?$/.exec(range.trim()) ?? [];
  const network = parseIp(ip);
  const bits = prefix === undefined ? (network?.length ?? 0) * 8 : Number(prefix);
  if (!network || bits > network.length * 8) {
    throw new UsageError('BAD_IP_RANGE', `"${range}" is not an IP address or range`, {
      hint: 'write it like 10.0.0.0/8 or ::1',
    });
  }
  return isMapped(network) && bits >= 96 ? { network: network.subarray(12), bits: bits - 96 } : { network, bits };
}

function sharesPrefix(a: Buffer, b: Buffer, bits: number): boolean {
  const whole = bits >> 3;
  if (a.length !== b.length || a.compare(b, 0, whole, 0, whole) !== 0) return false;
  return bits % 8 === 0 || (a.readUInt8(whole) ^ b.readUInt8(whole)) >> (8 - (bits % 8)) === 0;
}

export function isLoopback(host: string): boolean {
  const bytes = parseUnmappedIp(host);
  if (!bytes) return host.toLowerCase() === 'localhost';
  return bytes.length === 4 ? bytes[0] === 127 : formatIp(bytes) === '::1';
}

/** True for any IP address that is not ordinary public unicast: loopback, private, link-local, reserved and so on. */
export function isPrivateIp(ip: string): boolean {
  const bytes = parseUnmappedIp(ip);
  return bytes !== undefined && ipaddr.fromByteArray([...bytes]).range() !== 'unicast';
}
