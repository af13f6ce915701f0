// meek carries a stream in the bodies of HTTP requests and their replies, one exchange at a time.
import type { Readable } from 'node:stream';
import { ProtocolError } from '../errors.ts';
import { BodyDecoder, requestFraming } from '../http/body.ts';
import type { HeaderFields } from '../http/head.ts';
import { readBody } from '../http/read-body.ts';
import type { Parser } from '../parser.ts';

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
  const start = (): BodyDecoder => new BodyDecoder(requestFraming({ headers }), MEEK_MAX_BODY_BYTES);
  if (withMeekCodes(start).done) return undefined;
  return (bytes) => {
    const decoder = start();
    const parsed = withMeekCodes(() => decoder.push(bytes));
    return decoder.done ? parsed : undefined;
  };
}

/** For a request or a reply. A message that announces no body has none. */
export async function readMeekBody(stream: Readable, headers: HeaderFields): Promise<Buffer> {
  try {
    return await readBody(stream, requestFraming({ headers }), MEEK_MAX_BODY_BYTES);
  } catch (error) {
    throw asMeekError(error);
  }
}

function withMeekCodes<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw asMeekError(error);
  }
}

function asMeekError(error: unknown): unknown {
  if (!(error instanceof ProtocolError) || !error.code.startsWith('HTTP_')) return error;
  return new ProtocolError(error.code === 'HTTP_MALFORMED' ? 'MEEK_MALFORMED' : 'MEEK_BODY_TOO_LARGE', error.message);
}

const malformed = (problem: string): ProtocolError => new ProtocolError('MEEK_MALFORMED', problem);
