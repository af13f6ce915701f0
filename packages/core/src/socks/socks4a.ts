import type { HostPort } from '../address.ts';
import { ProtocolError, UsageError } from '../errors.ts';
import { parseIp } from '../ip.ts';
import type { Parsed } from '../parser.ts';

export const SOCKS4_GRANTED = 0x5a;

// An address of 0.0.0.x tells the proxy that a name follows.
const NAME_FOLLOWS = Buffer.of(0, 0, 0, 1);

export function encodeSocks4aRequest({ host, port }: HostPort, user: string): Buffer {
  if (`${user}${host}`.includes('\0')) throw new UsageError('SOCKS_BAD_FIELD', 'a SOCKS4a field cannot hold a NUL');
  const ip = parseIp(host);
  const start = Buffer.of(4, 1, port >> 8, port & 0xff);
  return ip?.length === 4
    ? Buffer.concat([start, ip, Buffer.from(`${user}\0`)])
    : Buffer.concat([start, NAME_FOLLOWS, Buffer.from(`${user}\0${host}\0`)]);
}

/** The value is the status byte. */
export function parseSocks4Reply(bytes: Buffer): Parsed<number> | undefined {
  if (bytes.length > 0 && bytes[0] !== 0) throw new ProtocolError('SOCKS_BAD_VERSION', 'the reply is not SOCKS4');
  return bytes.length < 8 ? undefined : { value: bytes.readUInt8(1), length: 8 };
}
