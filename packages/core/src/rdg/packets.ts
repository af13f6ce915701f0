// The packets of the HTTP and WebSocket transports (MS-TSGU 2.2.10).
import { ByteReader } from '../byte-reader.ts';
import { ProtocolError } from '../errors.ts';
import type { Parser } from '../parser.ts';
import { u16, u32 } from '../rpch/little-endian.ts';
import { CAN_TIME_OUT, textOf, type ChannelRequest, type ClientRules } from './tunnel-state.ts';

export const PacketType = {
  handshake: 1,
  login: 3,
  tunnel: 4,
  authorize: 6,
  channel: 8,
  data: 10,
  keepAlive: 13,
  close: 16,
} as const;

/** Logins that happen inside the packets, and not in HTTP. */
export const ExtendedAuth = { none: 0, token: 2, ntlm: 4 } as const;

export const HEADER_BYTES = 8;
export const DATA_HEADER_BYTES = HEADER_BYTES + 2;
const MAX_PACKET_BYTES = DATA_HEADER_BYTES + 0xffff;
/** With its header, this fills one WebSocket message. */
const MAX_SENT_DATA_BYTES = 0x1_0000 - DATA_HEADER_BYTES;

const TunnelField = { token: 1, reauthentication: 2 } as const;
const Redirection = { enableAll: 0x8000_0000, noDrives: 0x1, noClipboard: 0x8 } as const;

export type SetupPacket =
  | { type: 'handshake'; major: number; extendedAuth: number }
  | { type: 'login'; message: Buffer }
  | { type: 'tunnel'; capabilities: number; token: string | undefined }
  | { type: 'authorize'; machine: string }
  | ({ type: 'channel' } & ChannelRequest)
  | { type: 'keepAlive' };

export const malformed = (what: string): ProtocolError => new ProtocolError('RDG_MALFORMED', what);

/** Of the packet whose header starts at `at`. */
export function packetLength(bytes: Buffer, at: number): number {
  const length = bytes.readUInt32LE(at + 4);
  if (length < HEADER_BYTES || length > MAX_PACKET_BYTES) throw malformed('a gateway packet has an impossible length');
  return length;
}

const counted = (reader: ByteReader): Buffer => reader.take(reader.u16le());

function decodeSetup(type: number, reader: ByteReader): SetupPacket {
  switch (type) {
    case PacketType.handshake: {
      const [major, , , extendedAuth] = [reader.u8(), reader.u8(), reader.u16le(), reader.u16le()];
      return { type: 'handshake', major, extendedAuth };
    }
    case PacketType.login:
      if (reader.u32le() !== 0) throw new ProtocolError('RDG_AUTH_FAILED', 'the client gave up its login');
      return { type: 'login', message: counted(reader) };
    case PacketType.tunnel: {
      const [capabilities, fields] = [reader.u32le(), reader.u16le(), reader.u16le()];
      if (fields & TunnelField.reauthentication) reader.take(8);
      return { type: 'tunnel', capabilities, token: fields & TunnelField.token ? textOf(counted(reader)) : undefined };
    }
    case PacketType.authorize:
      reader.u16le();
      return { type: 'authorize', machine: textOf(counted(reader)) };
    case PacketType.channel: {
      const [count, alternates, port] = [reader.u8(), reader.u8(), reader.u16le(), reader.u16le()];
      return {
        type: 'channel',
        port,
        names: Array.from({ length: count + alternates }, () => textOf(counted(reader))),
      };
    }
    case PacketType.keepAlive:
      return { type: 'keepAlive' };
    default:
      throw malformed(`a gateway packet of type ${type} came before the channel was open`);
  }
}

/** What a client sends until its channel is open. */
export const parseSetupPacket: Parser<SetupPacket> = (bytes) => {
  const length = bytes.length < HEADER_BYTES ? Infinity : packetLength(bytes, 0);
  if (length > bytes.length) return undefined;
  const body = new ByteReader(bytes.subarray(HEADER_BYTES, length), 'RDG_MALFORMED', 'a gateway packet');
  return { value: decodeSetup(bytes.readUInt16LE(0), body), length };
};

export function encodePacket(type: number, ...body: Buffer[]): Buffer {
  const packet = Buffer.concat([u32(type, 0), ...body]);
  packet.writeUInt32LE(packet.length, 4);
  return packet;
}

const VERSION = Buffer.from([1, 0, 0, 0]);
const answer = (asked: number, ...body: Buffer[]): Buffer => encodePacket(asked + 1, ...body);

/** In each, the number after the status says which of the optional fields follow. */
export const answers = {
  handshake: (extendedAuth: number, status = 0) =>
    answer(PacketType.handshake, u32(status), VERSION, u16(extendedAuth)),
  login: (message: Buffer, status = 0) => encodePacket(PacketType.login, u32(status), u16(message.length), message),
  tunnel: (id: number, capabilities: number) =>
    answer(PacketType.tunnel, u16(1), u32(0, 3, id, capabilities & CAN_TIME_OUT)),
  authorize({ clipboard, drives, idleMinutes }: ClientRules): Buffer {
    const off = (clipboard ? 0 : Redirection.noClipboard) | (drives ? 0 : Redirection.noDrives);
    return answer(PacketType.authorize, u32(0, 3, off || Redirection.enableAll, idleMinutes));
  },
  channel: (id: number) => answer(PacketType.channel, u32(0, 1, id)),
  close: () => answer(PacketType.close, u32(0)),
};

/** The answer that a client waits for after this packet, with a failure in it. */
export function encodeRefusal(asked: SetupPacket['type'], status: number): Buffer {
  if (asked === 'handshake') return answers.handshake(ExtendedAuth.none, status);
  if (asked === 'login') return answers.login(Buffer.alloc(0), status);
  if (asked === 'tunnel') return answer(PacketType.tunnel, u16(1), u32(status, 0));
  return asked === 'keepAlive' ? encodeClose(status) : answer(PacketType[asked], u32(status, 0));
}

export const encodeClose = (status: number): Buffer => encodePacket(PacketType.close, u32(status));
export const KEEP_ALIVE = encodePacket(PacketType.keepAlive);

/** Headers, and views of `data` between them. */
export function dataPackets(data: Buffer): Buffer[] {
  const parts: Buffer[] = [];
  for (let at = 0; at < data.length; at += MAX_SENT_DATA_BYTES) {
    const payload = data.subarray(at, at + MAX_SENT_DATA_BYTES);
    const header = Buffer.allocUnsafe(DATA_HEADER_BYTES);
    header.writeUInt32LE(PacketType.data, 0);
    header.writeUInt32LE(DATA_HEADER_BYTES + payload.length, 4);
    header.writeUInt16LE(payload.length, 8);
    parts.push(header, payload);
  }
  return parts;
}
