// The payloads that build a circuit (5.1).
import type { HostPort } from '../../address.ts';
import { formatIp, parseUnmappedIp } from '../../ip.ts';
import type { ClaimedIdentity } from '../keys.ts';
import { join, malformed, readerOf, repeat, u16, u8 } from '../wire.ts';

export interface Create2 {
  type: number;
  request: Buffer;
}

export const encodeCreate2 = ({ type, request }: Create2): Buffer => join(u16(type), u16(request.length), request);

export function decodeCreate2(payload: Buffer): Create2 {
  const reader = readerOf(payload, 'the CREATE2 cell');
  return { type: reader.u16be(), request: reader.take(reader.u16be()) };
}

/** Also the body of EXTENDED2. */
export const encodeCreated2 = (reply: Buffer): Buffer => join(u16(reply.length), reply);

export function decodeCreated2(payload: Buffer): Buffer {
  const reader = readerOf(payload, 'the CREATED2 cell');
  return reader.take(reader.u16be());
}

/** Where a circuit is to go next. */
export interface NextRelay extends ClaimedIdentity {
  /** IP addresses. */
  readonly addresses: readonly HostPort[];
}

const Specifier = { ipv4: 0, ipv6: 1, fingerprint: 2, edKey: 3 };
const SPECIFIER_LENGTHS = [6, 18, 20, 32];

export function encodeExtend2({ addresses, fingerprint, edKey }: NextRelay, create: Create2): Buffer {
  const specifiers: [number, Buffer][] = addresses.map(({ host, port }) => {
    const ip = parseUnmappedIp(host) ?? Buffer.alloc(4);
    return [ip.length === 4 ? Specifier.ipv4 : Specifier.ipv6, join(ip, u16(port))];
  });
  specifiers.push([Specifier.fingerprint, fingerprint]);
  if (edKey) specifiers.push([Specifier.edKey, edKey]);
  const list = specifiers.map(([type, body]) => join(u8(type), u8(body.length), body));
  return join(u8(list.length), ...list, encodeCreate2(create));
}

export function decodeExtend2(data: Buffer): { next: NextRelay; create: Create2 } {
  const reader = readerOf(data, 'the EXTEND2 cell');
  const specifiers = repeat(reader.u8(), () => ({ type: reader.u8(), body: reader.take(reader.u8()) }));
  const bodiesOf = (type: number): Buffer[] => specifiers.filter((each) => each.type === type).map(({ body }) => body);
  const [fingerprint, another] = bodiesOf(Specifier.fingerprint);
  const wrongLength = specifiers.some(({ type, body }) => body.length !== (SPECIFIER_LENGTHS[type] ?? body.length));
  if (!fingerprint || another || wrongLength) throw malformed('the EXTEND2 cell');
  const addresses = [...bodiesOf(Specifier.ipv4), ...bodiesOf(Specifier.ipv6)].map((body) => {
    return { host: formatIp(body.subarray(0, -2)), port: body.readUInt16BE(body.length - 2) };
  });
  // tor writes zeros for a key that it does not know.
  const edKey = bodiesOf(Specifier.edKey).find((key) => key.some(Boolean));
  return { next: { addresses, fingerprint, edKey }, create: decodeCreate2(reader.rest()) };
}
