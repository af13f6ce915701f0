// The payloads of the cells that concern a link as a whole (section 4).
import type { ByteReader } from '../../byte-reader.ts';
import { ProtocolError } from '../../errors.ts';
import { formatIp, parseUnmappedIp } from '../../ip.ts';
import { join, malformed, readerOf, repeat, u16, u32, u8 } from '../wire.ts';

export const encodeVersions = (versions: readonly number[]): Buffer => join(...versions.map(u16));

/** The highest of `ours` that the other side's VERSIONS cell lists. */
export function negotiateVersion(ours: readonly number[], payload: Buffer): number {
  if (payload.length % 2 !== 0) throw malformed('the VERSIONS cell');
  const reader = readerOf(payload, 'the VERSIONS cell');
  const theirs = repeat(payload.length / 2, () => reader.u16be());
  const common = ours.filter((version) => theirs.includes(version));
  if (common.length === 0) throw new ProtocolError('TOR_NO_COMMON_VERSION', 'there is no link version in common');
  return Math.max(...common);
}

/** By certificate type. */
export type Certificates = ReadonlyMap<number, Buffer>;

export function encodeCerts(certificates: Iterable<readonly [type: number, bytes: Buffer]>): Buffer {
  const entries = [...certificates].map(([type, bytes]) => join(u8(type), u16(bytes.length), bytes));
  return join(u8(entries.length), ...entries);
}

export function decodeCerts(payload: Buffer): Certificates {
  const reader = readerOf(payload, 'the CERTS cell');
  const entries = repeat(reader.u8(), () => [reader.u8(), reader.take(reader.u16be())] as const);
  const certificates = new Map(entries);
  if (certificates.size < entries.length) throw badCertificate('two certificates are of one type');
  return certificates;
}

export function badCertificate(problem: string, cause?: unknown): ProtocolError {
  return new ProtocolError('TOR_BAD_CERTIFICATE', `the relay's certificates are refused: ${problem}`, { cause });
}

export function encodeAuthChallenge(challenge: Buffer, methods: readonly number[]): Buffer {
  return join(challenge, u16(methods.length), ...methods.map(u16));
}

/** The methods on offer. The challenge itself counts only through the transcript. */
export function decodeAuthChallenge(payload: Buffer): number[] {
  const reader = readerOf(payload, 'the AUTH_CHALLENGE cell');
  reader.take(32);
  return repeat(reader.u16be(), () => reader.u16be());
}

export interface Netinfo {
  /** In seconds. A client sends 0. */
  time: number;
  /** The receiver's IP address, as the sender sees it. */
  yours: string | undefined;
  mine: readonly string[];
}

export function encodeNetinfo({ time, yours = '', mine }: Netinfo): Buffer {
  return join(u32(time), encodeIp(yours), u8(mine.length), ...mine.map(encodeIp));
}

export function decodeNetinfo(payload: Buffer): Netinfo {
  const reader = readerOf(payload, 'the NETINFO cell');
  const time = reader.u32be();
  const yours = readIp(reader);
  return { time, yours, mine: repeat(reader.u8(), () => readIp(reader)).filter((ip) => ip !== undefined) };
}

/** Type, length and value, as in 6.4. What is no IP address goes out as 0.0.0.0. */
export function encodeIp(ip: string): Buffer {
  const bytes = parseUnmappedIp(ip) ?? Buffer.alloc(4);
  return join(u8(bytes.length === 4 ? 4 : 6), u8(bytes.length), bytes);
}

/** The address in a value of that type, if it is one. */
export function ipOf(type: number, value: Buffer): string | undefined {
  return (type === 4 && value.length === 4) || (type === 6 && value.length === 16) ? formatIp(value) : undefined;
}

const readIp = (reader: ByteReader): string | undefined => ipOf(reader.u8(), reader.take(reader.u8()));

/** The least delay that padding-spec lets a client ask for. */
const MIN_PADDING_DELAY_MS = 1500;

/** The range of idle time after which the other side wants padding, or `undefined` if it wants none. */
export function decodePaddingNegotiate(payload: Buffer): [lowMs: number, highMs: number] | undefined {
  const reader = readerOf(payload, 'the PADDING_NEGOTIATE cell');
  const [version, start] = [reader.u8(), reader.u8() === 2];
  const low = Math.max(reader.u16be(), MIN_PADDING_DELAY_MS);
  return version === 0 && start ? [low, Math.max(reader.u16be(), low)] : undefined;
}
