// As much of SPNEGO (RFC 4178) as it takes to carry NTLM.
import { ByteReader } from '../../byte-reader.ts';
import { ProtocolError } from '../../errors.ts';

const Tag = { octets: 0x04, oid: 0x06, enumerated: 0x0a, sequence: 0x30, gssToken: 0x60, field: 0xa0 } as const;
const NTLM_MECHANISM = Buffer.from('060a2b06010401823702020a', 'hex');

export const NegotiationState = { completed: 0, incomplete: 1, requestMic: 3 } as const;

export interface SpnegoToken {
  /** Only in the first token: its list of mechanisms as sent, which is what a MIC covers. */
  mechanisms: Buffer | undefined;
  /** Nothing if the client began with another mechanism, such as Kerberos. */
  ntlm: Buffer | undefined;
  mic: Buffer | undefined;
}

export const isSpnego = (token: Buffer): boolean => token[0] === Tag.gssToken || token[0] === Tag.field + 1;

/** The contents of DER elements that stand end to end, by their tags. */
function elementsOf(bytes: Buffer): Map<number, Buffer> {
  const reader = new ByteReader(bytes, 'NTLM_MALFORMED', 'a Negotiate token');
  const elements = new Map<number, Buffer>();
  while (reader.remaining > 0) {
    const [tag, first] = [reader.u8(), reader.u8()];
    const length = first < 0x80 ? first : reader.take(first & 0x7f).reduce((sum, byte) => sum * 256 + byte, 0);
    elements.set(tag, reader.take(length));
  }
  return elements;
}

function inside(bytes: Buffer | undefined, ...tags: number[]): Buffer {
  const found = tags.reduce((outer, tag) => outer && elementsOf(outer).get(tag), bytes);
  if (!found) throw new ProtocolError('NTLM_MALFORMED', 'not a valid Negotiate token');
  return found;
}

export function decodeSpnego(token: Buffer): SpnegoToken {
  const isFirst = token[0] === Tag.gssToken;
  const fields = elementsOf(inside(token, ...(isFirst ? [Tag.gssToken, Tag.field] : [Tag.field + 1]), Tag.sequence));
  const octets = (index: number): Buffer | undefined =>
    fields.has(Tag.field + index) ? inside(fields.get(Tag.field + index), Tag.octets) : undefined;
  if (!isFirst) return { mechanisms: undefined, ntlm: octets(2), mic: octets(3) };
  const mechanisms = fields.get(Tag.field);
  const place = inside(mechanisms, Tag.sequence).indexOf(NTLM_MECHANISM);
  if (place < 0) throw new ProtocolError('NTLM_NOT_OFFERED', 'the client offers no NTLM, and Kerberos is not served');
  return { mechanisms, ntlm: place === 0 ? octets(2) : undefined, mic: undefined };
}

function element(tag: number, ...contents: Buffer[]): Buffer {
  const body = Buffer.concat(contents);
  const { length } = body;
  const size = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

export function encodeSpnegoAnswer(
  state: number,
  { isFirst, ntlm, mic }: { isFirst?: boolean; ntlm?: Buffer; mic?: Buffer | undefined },
): Buffer {
  const fields = [
    element(Tag.enumerated, Buffer.from([state])),
    isFirst && NTLM_MECHANISM,
    ntlm && element(Tag.octets, ntlm),
    mic && element(Tag.octets, mic),
  ].flatMap((field, index) => (field ? [element(Tag.field + index, field)] : []));
  return element(Tag.field + 1, element(Tag.sequence, ...fields));
}
