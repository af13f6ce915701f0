// The binary header (spec 2.2).
import crc32c from 'crc-32/crc32c.js';
import type { Address } from '../address.ts';
import { ProtocolError } from '../errors.ts';
import { formatIp } from '../ip.ts';
import type { Parsed } from '../parser.ts';
import { cannotEncode, DEFAULT_MAX_PROXY_HEADER_BYTES, inOneFamily } from './header.ts';
import type { OutgoingProxyHeader, ProxyHeader, ProxyParseOptions } from './header.ts';
import { splitTlvs, TLV_HEAD_BYTES, TlvType, type Tlv } from './tlv-framing.ts';
import { decodeTlvs, encodeTlvs } from './tlvs.ts';
import { noHeader } from './v1.ts';

export const SIGNATURE = Buffer.from('\r\n\r\n\0\r\nQUIT\n');
const Offset = { command: 12, family: 13, length: 14, block: 16 } as const;
const Command = { local: 0x20, proxy: 0x21 } as const;
const Family = { unspec: 0, inet: 1, inet6: 2, unix: 3 } as const;
const TRANSPORTS = [undefined, 'stream', 'datagram'] as const;
const PATH_BYTES = 108;
/** By family. */
const ADDRESS_BLOCK_BYTES = [0, 12, 36, 2 * PATH_BYTES];
const ZERO_CHECKSUM = Buffer.alloc(4);

export function parseV2(bytes: Buffer, options: ProxyParseOptions): Parsed<ProxyHeader> | undefined {
  checkStart(bytes);
  if (bytes.length <= Offset.family) return undefined;
  const command = bytes[Offset.command] === Command.local ? 'local' : 'proxy';
  // LOCAL's family is ignored, and may be untrue: AWS health checks say IPv4 and send no addresses.
  const familyByte = command === 'local' ? 0 : bytes.readUInt8(Offset.family);
  const family = familyByte >> 4;
  const addressBytes = ADDRESS_BLOCK_BYTES[family];
  if (addressBytes === undefined || (familyByte & 0xf) >= TRANSPORTS.length) {
    throw new ProtocolError('PROXY_BAD_FAMILY', 'the PROXY header names no known family and transport');
  }

  const { maxBytes = DEFAULT_MAX_PROXY_HEADER_BYTES } = options;
  // A byte that has not come yet counts as zero, so this is the least that the length can be.
  const length = Offset.block + ((bytes[Offset.length] ?? 0) << 8) + (bytes[Offset.length + 1] ?? 0);
  if (length > maxBytes) throw new ProtocolError('PROXY_TOO_LARGE', `the PROXY header is over ${maxBytes} bytes`);
  if (bytes.length < Offset.block) return undefined;

  const transport = family === Family.unspec ? undefined : TRANSPORTS[familyByte & 0xf];
  if (!transport) return bytes.length < length ? undefined : { value: { version: 2, command, tlvs: {} }, length };
  const tlvStart = Offset.block + addressBytes;
  if (length < tlvStart) throw new ProtocolError('PROXY_BAD_LENGTH', 'the PROXY header is too short for its addresses');
  const tlvs = splitTlvs(bytes, tlvStart, length);
  if (bytes.length < length) return undefined;

  verifyChecksum(bytes.subarray(0, length), tlvs);
  const [source, destination] = decodeAddresses(family, bytes.subarray(Offset.block, tlvStart));
  return { value: { version: 2, command, transport, source, destination, tlvs: decodeTlvs(tlvs) }, length };
}

function checkStart(bytes: Buffer): void {
  const known = Math.min(bytes.length, SIGNATURE.length);
  if (SIGNATURE.compare(bytes, 0, known, 0, known) !== 0) throw noHeader();
  const command = bytes[Offset.command] ?? Command.proxy;
  if (command >> 4 !== 2) throw new ProtocolError('PROXY_BAD_VERSION', 'the binary PROXY header is not version 2');
  if (command > Command.proxy) throw new ProtocolError('PROXY_BAD_COMMAND', 'the PROXY header has an unknown command');
}

function verifyChecksum(header: Buffer, tlvs: readonly Tlv[]): void {
  for (const { type, value } of tlvs) {
    if (type !== TlvType.crc32c) continue;
    if (value.readInt32BE() !== checksumOf(header, value.byteOffset - header.byteOffset)) {
      throw new ProtocolError('PROXY_BAD_CHECKSUM', "the PROXY header's CRC32C is wrong");
    }
  }
}

/** Of the whole header, with zeros in place of the checksum at `offset` (spec 2.2.3). */
function checksumOf(header: Buffer, offset: number): number {
  const parts = [header.subarray(0, offset), ZERO_CHECKSUM, header.subarray(offset + ZERO_CHECKSUM.length)];
  return parts.reduce((sum, part) => crc32c.buf(part, sum), 0);
}

function decodeAddresses(family: number, block: Buffer): [Address, Address] {
  if (family === Family.unix) {
    return [{ path: decodePath(block.subarray(0, PATH_BYTES)) }, { path: decodePath(block.subarray(PATH_BYTES)) }];
  }
  const size = family === Family.inet ? 4 : 16;
  return [
    { host: formatIp(block.subarray(0, size)), port: block.readUInt16BE(2 * size) },
    { host: formatIp(block.subarray(size, 2 * size)), port: block.readUInt16BE(2 * size + 2) },
  ];
}

/** A path ends at its first NUL. A name in Linux's abstract namespace starts with one, and keeps it. */
function decodePath(field: Buffer): string {
  const end = field[0] === 0 ? field.findLastIndex(Boolean) + 1 : field.indexOf(0);
  return field.toString('utf8', 0, end < 0 ? field.length : end);
}

export function encodeV2(header: OutgoingProxyHeader): Buffer {
  const { command = 'proxy', transport = 'stream', source, destination, tlvs } = header;
  const [family, addresses] =
    command === 'proxy' && source && destination ? encodeAddresses(source, destination) : [Family.unspec, undefined];
  const tlvBytes = tlvs && encodeTlvs(tlvs);
  const tlvStart = Offset.block + (addresses?.length ?? 0);
  const length = tlvStart + (tlvBytes?.length ?? 0);
  if (length - Offset.block > 0xffff) throw cannotEncode('its TLVs do not fit in 64 KiB');

  const bytes = Buffer.allocUnsafe(length);
  bytes.set(SIGNATURE);
  bytes[Offset.command] = Command[command];
  bytes[Offset.family] = addresses ? (family << 4) | TRANSPORTS.indexOf(transport) : 0;
  bytes.writeUInt16BE(length - Offset.block, Offset.length);
  if (addresses) bytes.set(addresses, Offset.block);
  if (tlvBytes) bytes.set(tlvBytes, tlvStart);
  if (tlvs?.checksum) bytes.writeInt32BE(checksumOf(bytes, tlvStart + TLV_HEAD_BYTES), tlvStart + TLV_HEAD_BYTES);
  return bytes;
}

function encodeAddresses(source: Address, destination: Address): [family: number, block: Buffer] {
  if ('path' in source && 'path' in destination) {
    return [Family.unix, Buffer.concat([encodePath(source.path), encodePath(destination.path)])];
  }
  const [from, to] = inOneFamily(source, destination);
  const ports = Buffer.from([from.port >> 8, from.port & 0xff, to.port >> 8, to.port & 0xff]);
  return [from.ip.length === 4 ? Family.inet : Family.inet6, Buffer.concat([from.ip, to.ip, ports])];
}

function encodePath(path: string): Buffer {
  if (Buffer.byteLength(path) > PATH_BYTES) throw cannotEncode(`a socket path is over ${PATH_BYTES} bytes`);
  return Buffer.concat([Buffer.from(path)], PATH_BYTES);
}
