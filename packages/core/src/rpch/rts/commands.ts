// The fifteen RTS commands of 2.2.3.5.
import type { ByteReader } from '../../byte-reader.ts';
import { ProtocolError } from '../../errors.ts';
import { formatIp, parseUnmappedIp } from '../../ip.ts';
import { CONNECTION_TIMEOUT_RANGE, KEEP_ALIVE_RANGE, LIFETIME_RANGE, WINDOW_RANGE, type Range } from '../limits.ts';
import { u32 } from '../little-endian.ts';

/** Sixteen bytes, in hex. */
export type Cookie = string;

export interface Ack {
  bytesReceived: number;
  availableWindow: number;
  channel: Cookie;
}

const DESTINATIONS = ['client', 'inProxy', 'server', 'outProxy'] as const;
export type Destination = (typeof DESTINATIONS)[number];

export interface Codec<T> {
  read(reader: ByteReader): T;
  write(value: T): Buffer;
}

export function malformedRts(reason: string): ProtocolError {
  return new ProtocolError('RTS_MALFORMED', `not a valid RTS PDU: ${reason}`);
}

function integer(what: string, { min, max }: Range, zeroMeans?: number): Codec<number> {
  return {
    read(reader) {
      const value = reader.u32le() || (zeroMeans ?? 0);
      if (value < min || value > max) throw malformedRts(`the ${what} is ${value}, outside ${min} to ${max}`);
      return value;
    },
    write: (value) => u32(value),
  };
}

const nothing: Codec<undefined> = { read: () => undefined, write: () => Buffer.alloc(0) };

const cookie: Codec<Cookie> = {
  read: (reader) => reader.take(16).toString('hex'),
  write: (value) => Buffer.from(value, 'hex'),
};

const ack: Codec<Ack> = {
  read: (reader) => ({ bytesReceived: reader.u32le(), availableWindow: reader.u32le(), channel: cookie.read(reader) }),
  write: (value) => Buffer.concat([u32(value.bytesReceived, value.availableWindow), cookie.write(value.channel)]),
};

/** Ignored on receipt, and always 1 when sent. */
const version: Codec<undefined> = { read: (reader) => void reader.u32le(), write: () => u32(1) };

const padding: Codec<number> = {
  read: (reader) => reader.take(reader.u32le()).length,
  write: (length) => Buffer.concat([u32(length), Buffer.alloc(length)]),
};

const ADDRESS_PADDING = 12;

// 2.2.3.2 calls the address little-endian, but it travels in network order.
const clientAddress: Codec<string> = {
  read(reader) {
    const family = reader.u32le();
    if (family > 1) throw malformedRts('the client address is of no known family');
    return formatIp(reader.take((family === 0 ? 4 : 16) + ADDRESS_PADDING).subarray(0, -ADDRESS_PADDING));
  },
  write(text) {
    const ip = parseUnmappedIp(text) ?? Buffer.alloc(4);
    return Buffer.concat([u32(ip.length === 4 ? 0 : 1), ip, Buffer.alloc(ADDRESS_PADDING)]);
  },
};

const destination: Codec<Destination> = {
  read(reader) {
    const value = DESTINATIONS[reader.u32le()];
    if (!value) throw malformedRts('the destination is unknown');
    return value;
  },
  write: (value) => u32(DESTINATIONS.indexOf(value)),
};

/** In the order of their type numbers. */
export const COMMANDS = {
  ReceiveWindowSize: integer('receive window', WINDOW_RANGE),
  FlowControlAck: ack,
  ConnectionTimeout: integer('connection time-out', CONNECTION_TIMEOUT_RANGE),
  Cookie: cookie,
  ChannelLifetime: integer('channel lifetime', LIFETIME_RANGE),
  ClientKeepalive: integer('keep-alive interval', KEEP_ALIVE_RANGE, 300_000),
  Version: version,
  Empty: nothing,
  Padding: padding,
  NegativeANCE: nothing,
  ANCE: nothing,
  ClientAddress: clientAddress,
  AssociationGroupId: cookie,
  Destination: destination,
  // 2.2.3.5.15 asks for some upper bound.
  PingTrafficSentNotify: integer('ping traffic', { min: 0, max: 8192 }),
};

export type CommandName = keyof typeof COMMANDS;
export type CommandValue<Name extends CommandName> = ReturnType<(typeof COMMANDS)[Name]['read']>;
export const COMMAND_NAMES = Object.keys(COMMANDS) as CommandName[];
