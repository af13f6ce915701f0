// meek carries a stream in the bodies of HTTP requests and their replies, one exchange at a time.
import { ProtocolError } from '../errors.ts';
import type { HeaderFields } from '../http/head.ts';
import type { Parsed, Parser } from '../parser.ts';

export const MEEK_MAX_BODY_BYTES = 65_536;

/** Our own addition, which other programs ignore. Plain meek cannot tell an end, a break or a lost exchange. */
export const MEEK_TURN_HEADER = 'X-Session-Turn';

export interface MeekTurn {
  /** Counts the session's exchanges from 0. */
  number: number;
  /** The sender has no more to send after this body. */
  end?: boolean | undefined;
  /** The sender's reader is behind: send no data in the next message. */
  full?: boolean | undefined;
  /** The sender's side broke. */
  reset?: boolean | undefined;
}

const FLAGS = ['end', 'full', 'reset'] as const;

export function formatMeekTurn(turn: MeekTurn): string {
  return [turn.number, ...FLAGS.filter((flag) => turn[flag])].join(' ');
}

export function meekTurnOf(headers: HeaderFields): MeekTurn | undefined {
  const [number, ...flags] = headers.get(MEEK_TURN_HEADER.toLowerCase())?.split(' ') ?? [];
  if (number === undefined) return undefined;
  if (!/^\d{1,15}$/.test(number)) throw malformed(`${MEEK_TURN_HEADER} does not start with a number`);
  return { number: Number(number), ...Object.fromEntries(FLAGS.map((flag) => [flag, flags.includes(flag)])) };
}

/** The parser for the body that these fields announce, or `undefined` when there is none. */
export function meekBodyParser(headers: HeaderFields): Parser<Buffer> | undefined {
  const [encoding, announced] = [headers.get('transfer-encoding'), headers.get('content-length')];
  if (encoding !== undefined) {
    if (encoding.toLowerCase() === 'chunked' && announced === undefined) return parseChunked;
    throw malformed('the body has an unknown or ambiguous encoding');
  }
  if (!/^\d+$/.test(announced ?? '0')) throw malformed('Content-Length is not a number');
  const length = Number(announced ?? 0);
  if (length > MEEK_MAX_BODY_BYTES) throw tooLarge();
  if (length === 0) return undefined;
  return (bytes) => (bytes.length < length ? undefined : { value: bytes.subarray(0, length), length });
}

// RFC 9112, section 7.1. Reverse proxies and Go's own server send bodies this way.
function parseChunked(bytes: Buffer): Parsed<Buffer> | undefined {
  const chunks: Buffer[] = [];
  for (let start = 0, total = 0; ;) {
    const lineEnd = bytes.indexOf('\r\n', start);
    if (lineEnd < 0) return undefined;
    const size = parseInt(/^[\da-f]{1,8}(?=$|\s*;)/i.exec(bytes.toString('latin1', start, lineEnd))?.[0] ?? '', 16);
    if (Number.isNaN(size)) throw malformed('a chunk has no size');
    if ((total += size) > MEEK_MAX_BODY_BYTES) throw tooLarge();
    if (size === 0) {
      const trailersEnd = bytes.indexOf('\r\n\r\n', lineEnd);
      return trailersEnd < 0 ? undefined : { value: Buffer.concat(chunks), length: trailersEnd + 4 };
    }
    start = lineEnd + 2 + size + 2;
    if (bytes.length < start) return undefined;
    if (bytes.toString('latin1', start - 2, start) !== '\r\n') throw malformed('a chunk is longer than it says');
    chunks.push(bytes.subarray(lineEnd + 2, start - 2));
  }
}

const malformed = (problem: string): ProtocolError => new ProtocolError('MEEK_MALFORMED', problem);

function tooLarge(): ProtocolError {
  return new ProtocolError('MEEK_BODY_TOO_LARGE', `a meek body is over ${MEEK_MAX_BODY_BYTES} bytes`);
}
