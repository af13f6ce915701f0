// The bodies of the relay cells that open and close streams, and that look up names (6.2 to 6.4).
import { formatAddress, isValidHost, type HostPort } from '../../address.ts';
import { formatIp, parseUnmappedIp } from '../../ip.ts';
import { EndReason } from '../constants.ts';
import { encodeIp, ipOf } from '../link/link-cells.ts';
import { join, malformed, readerOf, u32, u8 } from '../wire.ts';
import { RELAY_DATA_LENGTH } from './relay-cell.ts';

/** The system's resolver tells no TTL. tor itself rounds short ones to this. */
const TTL_SECONDS = 300;

export interface Begin {
  target: HostPort;
  flags: number;
}

export const encodeBegin = ({ target, flags }: Begin): Buffer => join(formatAddress(target), u8(0), u32(flags));

export function decodeBegin(data: Buffer): Begin {
  const end = data.indexOf(0);
  const text = data.toString('latin1', 0, Math.max(end, 0));
  const [, bracketed, bare, digits] = /^(?:\[([^\]%]+)\]|([^:]+)):(\d{1,5})$/.exec(text) ?? [];
  const [host, port] = [bracketed ?? bare ?? '', Number(digits)];
  if (!isValidHost(host) || !(port >= 1 && port <= 65535)) throw malformed('the BEGIN cell');
  return { target: { host, port }, flags: data.length >= end + 5 ? data.readUInt32BE(end + 1) : 0 };
}

/** Empty when there is no address to tell. */
export function encodeConnected(ip?: string): Buffer {
  const bytes = parseUnmappedIp(ip ?? '');
  if (!bytes) return Buffer.alloc(0);
  return join(bytes.length === 4 ? '' : join(u32(0), u8(6)), bytes, u32(TTL_SECONDS));
}

export function decodeConnected(data: Buffer): string | undefined {
  if (data.length === 0) return undefined;
  const reader = readerOf(data, 'the CONNECTED cell');
  const ipv4 = reader.take(4);
  if (ipv4.some(Boolean)) return formatIp(ipv4);
  if (reader.u8() !== 6) throw malformed('the CONNECTED cell');
  return formatIp(reader.take(16));
}

export interface End {
  reason: number;
  /** The address that the exit policy refused. */
  ip?: string | undefined;
}

export function encodeEnd({ reason, ip = '' }: End): Buffer {
  const bytes = reason === EndReason.exitPolicy ? parseUnmappedIp(ip) : undefined;
  return bytes ? join(u8(reason), bytes, u32(TTL_SECONDS)) : u8(reason);
}

/** Old relays send no reason at all, or an address without its TTL. */
export function decodeEnd(data: Buffer): End {
  const reason = data[0] ?? EndReason.misc;
  const length = reason === EndReason.exitPolicy ? [16, 4].find((each) => data.length > each) : undefined;
  return length ? { reason, ip: formatIp(data.subarray(1, 1 + length)) } : { reason };
}

export const encodeResolve = (name: string): Buffer => join(name, u8(0));

export function decodeResolve(data: Buffer): string {
  const name = data.toString('latin1', 0, Math.max(data.indexOf(0), 0));
  if (!isValidHost(name)) throw malformed('the RESOLVE cell');
  return name;
}

/** IP addresses or, from a reverse lookup, names. */
export type Resolved = { answers: string[] } | { error: 'transient' | 'permanent' };

const AnswerType = { name: 0, transient: 0xf0, permanent: 0xf1 };

const typedText = (type: number, text: string): Buffer => join(u8(type), u8(text.length), text);

/** Answers that do not fit in the cell are left out. */
export function encodeResolved(resolved: Resolved): Buffer {
  if ('error' in resolved) return join(typedText(AnswerType[resolved.error], 'Error resolving hostname'), u32(0));
  const values = resolved.answers.filter(isValidHost).map((each) => {
    return parseUnmappedIp(each) ? encodeIp(each) : typedText(AnswerType.name, each);
  });
  const ipv4First = values.sort((a, b) => Number(b[0] === 4) - Number(a[0] === 4));
  let room = RELAY_DATA_LENGTH;
  return join(...ipv4First.map((value) => join(value, u32(TTL_SECONDS))).filter(({ length }) => (room -= length) >= 0));
}

export function decodeResolved(data: Buffer): Resolved {
  const reader = readerOf(data, 'the RESOLVED cell');
  const answers: string[] = [];
  while (reader.remaining > 0) {
    const [type, value] = [reader.u8(), reader.take(reader.u8()), reader.u32be()];
    if (type === AnswerType.transient) return { error: 'transient' };
    if (type === AnswerType.permanent) return { error: 'permanent' };
    const answer = type === AnswerType.name ? value.toString('latin1') : ipOf(type, value);
    if (answer !== undefined && isValidHost(answer)) answers.push(answer);
  }
  return { answers };
}

/** The name under which an IP address is looked up in reverse. */
export function reverseName(ip: Buffer): string {
  const labels = ip.length === 4 ? [...ip] : ip.toString('hex').split('');
  return `${labels.reverse().join('.')}.${ip.length === 4 ? 'in-addr' : 'ip6'}.arpa`;
}

export function ipOfReverseName(name: string): string | undefined {
  const [, labels = '', zone] = /^(.+)\.(in-addr|ip6)\.arpa\.?$/.exec(name.toLowerCase()) ?? [];
  const parts = labels.split('.').reverse();
  const bytes = parseUnmappedIp(zone === 'ip6' ? parts.join('').replace(/.{4}(?!$)/g, '$&:') : parts.join('.'));
  return bytes && formatIp(bytes);
}
