// HTTP/1 heads on a raw stream. Node's own parser refuses methods such as RPC_IN_DATA, and keeps the socket.
import { ProtocolError } from '../errors.ts';
import type { Parsed } from '../parser.ts';
import { detached } from '../text.ts';

export const MAX_HEAD_BYTES = 16 * 1024;

/** Names are lower case. Repeated fields are joined with ", ". */
export type HeaderFields = ReadonlyMap<string, string>;

export interface RequestHead {
  method: string;
  target: string;
  /** "1.0" or "1.1". */
  version: string;
  headers: HeaderFields;
}

export interface ResponseHead {
  version: string;
  status: number;
  reason: string;
  headers: HeaderFields;
}

const TOKEN = "[!#$%&'*+.^_`|~\\w-]+";
const FIELD = new RegExp(`^(${TOKEN}):(.*)$`);
const REQUEST_START = new RegExp(`^${TOKEN}(?: |$)`);
const REQUEST_LINE = new RegExp(`^(${TOKEN}) ([!-~]+) HTTP/(1\\.[01])$`);
const STATUS_LINE = /^HTTP\/(1\.[01]) (\d{3})(?: (.*))?$/;
const PROXY_HEADER = /^(PROXY (TCP[46]|UNKNOWN)|\r\n\r\n\0)/;
const TLS_HANDSHAKE = '\x16\x03';
const NOT_FIELD_TEXT = /[^\t -~\x80-\xff]/;

export function parseRequestHead(bytes: Buffer): Parsed<RequestHead> | undefined {
  const start = bytes.toString('latin1', 0, 32);
  if (start !== '' && (!REQUEST_START.test(start) || PROXY_HEADER.test(start))) throw notARequest(start);
  const head = parseHead(bytes, REQUEST_LINE, 'request line');
  if (!head) return undefined;
  const [, method = '', target = '', version = ''] = head.start;
  return { value: { method, target, version, headers: head.headers }, length: head.length };
}

/** The path of a request's target, without its query. A server must also take a whole URL there (RFC 9112, 3.2.2). */
export function pathOf(target: string): string {
  return target.replace(/^(?:http|ws)s?:\/\/[^/?]*\/?/i, '/').split('?')[0] ?? '';
}

/** True for what load balancers send to see whether a server is up. Refusing it is no news. */
export function isHealthCheck({ method }: RequestHead): boolean {
  return method === 'OPTIONS' || method === 'HEAD';
}

export function parseResponseHead(bytes: Buffer): Parsed<ResponseHead> | undefined {
  if (!'HTTP/1.'.startsWith(bytes.toString('latin1', 0, 7))) throw malformed('status line');
  const head = parseHead(bytes, STATUS_LINE, 'status line');
  if (!head) return undefined;
  const [, version = '', status, reason = ''] = head.start;
  return { value: { version, status: Number(status), reason, headers: head.headers }, length: head.length };
}

interface Head {
  start: RegExpExecArray;
  headers: HeaderFields;
  length: number;
}

function parseHead(bytes: Buffer, startLine: RegExp, startName: string): Head | undefined {
  const text = bytes.toString('latin1', 0, MAX_HEAD_BYTES);
  const blankLine = /\r?\n\r?\n/.exec(text);
  const [first = '', ...lines] = text.slice(0, blankLine?.index).split(/\r?\n/, blankLine ? undefined : 2);
  const start = NOT_FIELD_TEXT.test(first) ? null : startLine.exec(first);
  if (!start && (blankLine || lines.length > 0)) throw malformed(startName);
  if (!start || !blankLine) {
    if (bytes.length < MAX_HEAD_BYTES) return undefined;
    throw new ProtocolError('HTTP_HEAD_TOO_LARGE', `the HTTP head is over ${MAX_HEAD_BYTES} bytes`);
  }
  const headers = new Map<string, string>();
  for (const line of lines) {
    const [, name, value] = FIELD.exec(line) ?? [];
    if (name === undefined || value === undefined || NOT_FIELD_TEXT.test(value)) throw malformed('header field');
    const earlier = headers.get(name.toLowerCase());
    headers.set(name.toLowerCase(), earlier === undefined ? detached(value.trim()) : `${earlier}, ${value.trim()}`);
  }
  return { start, headers, length: blankLine.index + blankLine[0].length };
}

function notARequest(start: string): ProtocolError {
  if (start.startsWith(TLS_HANDSHAKE)) return malformed('request line', 'the peer speaks TLS, and this port does not');
  if (!PROXY_HEADER.test(start)) return malformed('request line');
  return malformed(
    'request line',
    'it is a PROXY header: if the peer is your load balancer, name it in --accept-proxy',
  );
}

function malformed(part: string, hint?: string): ProtocolError {
  return new ProtocolError('HTTP_MALFORMED', `not a valid HTTP ${part}`, { hint });
}

type FieldValue = string | number | readonly string[] | undefined;

/** A list repeats its field, and `undefined` leaves it out. Text that could start a new line is refused. */
export function formatHead(startLine: string, fields: Readonly<Record<string, FieldValue>> = {}): Buffer {
  const lines = Object.entries(fields).flatMap(([name, values]) => {
    return [values ?? []].flat().map((value) => `${name}: ${value}`);
  });
  lines.unshift(startLine);
  if (lines.some((line) => NOT_FIELD_TEXT.test(line))) {
    throw new ProtocolError('HTTP_UNSAFE_TEXT', 'an HTTP head cannot carry control characters');
  }
  return Buffer.from(`${lines.join('\r\n')}\r\n\r\n`, 'latin1');
}
