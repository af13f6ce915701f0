// RFC 1928, and RFC 1929 for the user name and password.
import type { HostPort } from '../address.ts';
import { ProtocolError, UsageError } from '../errors.ts';
import { formatIp, parseIp } from '../ip.ts';
import type { Parsed } from '../parser.ts';

export const Socks5Method = { none: 0x00, password: 0x02, unacceptable: 0xff } as const;

export const SOCKS5_CONNECT = 1;

export const Socks5Reply = {
  succeeded: 0,
  generalFailure: 1,
  notAllowed: 2,
  networkUnreachable: 3,
  hostUnreachable: 4,
  connectionRefused: 5,
  ttlExpired: 6,
  commandNotSupported: 7,
  addressTypeNotSupported: 8,
} as const;

const VERSION = 5;
const PASSWORD_VERSION = 1;
const AddressType = { ipv4: 1, name: 3, ipv6: 4 } as const;

/** Requests and replies have one shape: `code` is the command in one and the outcome in the other. */
export interface Socks5Message {
  code: number;
  address: HostPort;
}

export interface Socks5Credentials {
  user: Buffer;
  password: Buffer;
}

export function encodeSocks5Greeting(methods: readonly number[]): Buffer {
  return Buffer.of(VERSION, methods.length, ...methods);
}

export function parseSocks5Greeting(bytes: Buffer): Parsed<number[]> | undefined {
  checkVersion(bytes, VERSION);
  const methods = countedAt(bytes, 1);
  return methods && { value: [...methods], length: 2 + methods.length };
}

export function encodeSocks5Choice(method: number): Buffer {
  return Buffer.of(VERSION, method);
}

export function parseSocks5Choice(bytes: Buffer): Parsed<number> | undefined {
  checkVersion(bytes, VERSION);
  return bytes.length < 2 ? undefined : { value: bytes.readUInt8(1), length: 2 };
}

export function encodeSocks5Credentials({ user, password }: Socks5Credentials): Buffer {
  return Buffer.concat([Buffer.of(PASSWORD_VERSION), counted(user, 'user name'), counted(password, 'password')]);
}

export function parseSocks5Credentials(bytes: Buffer): Parsed<Socks5Credentials> | undefined {
  checkVersion(bytes, PASSWORD_VERSION);
  const user = countedAt(bytes, 1);
  const password = user && countedAt(bytes, 2 + user.length);
  return user && password && { value: { user, password }, length: 3 + user.length + password.length };
}

export function encodeSocks5Verdict(accepted: boolean): Buffer {
  return Buffer.of(PASSWORD_VERSION, accepted ? 0 : 1);
}

/** The version byte goes unchecked: some proxies put 5 there. */
export function parseSocks5Verdict(bytes: Buffer): Parsed<boolean> | undefined {
  return bytes.length < 2 ? undefined : { value: bytes[1] === 0, length: 2 };
}

export function encodeSocks5Message({ code, address: { host, port } }: Socks5Message): Buffer {
  const ip = parseIp(host);
  const type = ip ? (ip.length === 4 ? AddressType.ipv4 : AddressType.ipv6) : AddressType.name;
  const address = ip ?? counted(Buffer.from(host), 'host name');
  return Buffer.concat([Buffer.of(VERSION, code, 0, type), address, Buffer.of(port >> 8, port & 0xff)]);
}

export function parseSocks5Message(bytes: Buffer): Parsed<Socks5Message> | undefined {
  checkVersion(bytes, VERSION);
  if (bytes.length < 5) return undefined;
  const type = bytes.readUInt8(3);
  const size = { [AddressType.ipv4]: 4, [AddressType.name]: 1 + bytes.readUInt8(4), [AddressType.ipv6]: 16 }[type];
  if (size === undefined) throw new ProtocolError('SOCKS_BAD_ADDRESS_TYPE', `unknown SOCKS5 address type ${type}`);
  const end = 4 + size;
  if (bytes.length < end + 2) return undefined;
  const host = type === AddressType.name ? bytes.toString('utf8', 5, end) : formatIp(bytes.subarray(4, end));
  return { value: { code: bytes.readUInt8(1), address: { host, port: bytes.readUInt16BE(end) } }, length: end + 2 };
}

function checkVersion(bytes: Buffer, version: number): void {
  if (bytes.length > 0 && bytes[0] !== version) throw new ProtocolError('SOCKS_BAD_VERSION', 'this is not SOCKS5');
}

function counted(field: Buffer, what: string): Buffer {
  if (field.length > 255) throw new UsageError('SOCKS_BAD_FIELD', `a SOCKS5 ${what} holds at most 255 bytes`);
  return Buffer.concat([Buffer.of(field.length), field]);
}

function countedAt(bytes: Buffer, offset: number): Buffer | undefined {
  const length = bytes[offset];
  if (length === undefined || bytes.length <= offset + length) return undefined;
  return bytes.subarray(offset + 1, offset + 1 + length);
}
