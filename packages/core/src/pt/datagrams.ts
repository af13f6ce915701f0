// Datagrams on a stream: section 1.5.4.
import { ProtocolError } from '../errors.ts';
import type { Parser } from '../parser.ts';

export interface DatagramFraming {
  /** `undefined` for a datagram that this framing cannot carry. */
  encode(datagram: Buffer): Buffer | undefined;
  parse: Parser<Buffer>;
}

/** The IPC text has big-endian lengths, and shapeshifter-dispatcher little-endian ones. */
export type LengthOrder = 'big-endian' | 'little-endian';

export function lengthPrefixed(order: LengthOrder): DatagramFraming {
  const big = order === 'big-endian';
  return {
    encode(datagram) {
      if (datagram.length > 0xffff) return undefined;
      const prefix = Buffer.of(datagram.length >> 8, datagram.length & 0xff);
      return Buffer.concat([big ? prefix : prefix.reverse(), datagram]);
    },
    parse(bytes) {
      if (bytes.length < 2) return undefined;
      const length = 2 + (big ? bytes.readUInt16BE() : bytes.readUInt16LE());
      return bytes.length < length ? undefined : { value: bytes.subarray(2, length), length };
    },
  };
}

/** By a packet's first two bits: a STUN message (RFC 8489, section 5) or TURN's ChannelData (RFC 8656, section 12.4). */
const STUN_HEADER_BYTES = [20, 4];

/** ChannelData is padded to a multiple of four on a stream, and may be in a datagram. */
function stunSizes(packet: Buffer): { exact: number; padded: number } | undefined {
  const header = STUN_HEADER_BYTES[packet.readUInt8() >> 6];
  if (header === undefined) return undefined;
  const exact = header + packet.readUInt16BE(2);
  return { exact, padded: header === 4 ? (exact + 3) & ~3 : exact };
}

/** Packets carry their own lengths, so one that lies would put the whole stream out of step. It is refused. */
export const STUN_FRAMING: DatagramFraming = {
  encode(datagram) {
    const sizes = datagram.length >= 4 ? stunSizes(datagram) : undefined;
    if (!sizes || datagram.length < sizes.exact || datagram.length > sizes.padded) return undefined;
    return Buffer.concat([datagram], sizes.padded);
  },
  parse(bytes) {
    if (bytes.length < 4) return undefined;
    const sizes = stunSizes(bytes);
    if (!sizes) {
      throw new ProtocolError('PT_NOT_STUN', 'the stream does not hold STUN packets', {
        hint: 'run the client and the server in the same mode',
      });
    }
    return bytes.length < sizes.padded ? undefined : { value: bytes.subarray(0, sizes.exact), length: sizes.padded };
  },
};
