// HTTP/1 heads on a raw stream. Node's own parser refuses methods such as RPC_IN_DATA, and keeps the socket.
import { ProtocolError } from '../errors.ts';
import type { Parsed } from '../parser.ts';
import { detached } from '../text.ts';

export const MAX_HEAD_BYTES = 16 * 1024;
/** Each field costs far more memory than its bytes. Apache has the same limit. */
const MAX_FIELDS = 100;
/** A start line is judged before the head is whole only while that costs little, since every read repeats it. */
const EARLY_CHECK_BYTES = 512;
const [LF, CR] = [0x0a, 0x0d];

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
  return parseRequestHeadWithin(MAX_HEAD_BYTES, bytes);
}

/** For a protocol whose requests are longer than the web's. */
export function parseRequestHeadWithin(maxBytes: number, bytes: Buffer): Parsed<RequestHead> | undefined {
  const start = bytes.toString('latin1', 0, 32);
  if (start !== '' && (!REQUEST_START.test(start) || PROXY_HEADER.test(start))) throw notARequest(start);
  const head = parseHead(bytes, REQUEST_LINE, 'request line', maxBytes);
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

function parseHead(bytes: Buffer, startLine: RegExp, startName: string, maxBytes = MAX_HEAD_BYTES): Head | undefined {
  const startEnd = bytes.indexOf(LF);
  const readStart = (): RegExpExecArray => {
    const line = lineOf(bytes, 0, startEnd);
    const start = NOT_FIELD_TEXT.test(line) ? null : startLine.exec(line);
    if (!start) throw malformed(startName);
    return start;
  };
  const early = startEnd >= 0 && startEnd < EARLY_CHECK_BYTES ? readStart() : undefined;
  const length = headLength(bytes, maxBytes);
  if (length === undefined) return undefined;
  const start = early ?? readStart();
  const headers = new Map<string, string>();
  for (let from = startEnd + 1, end; (end = bytes.indexOf(LF, from)) < length - 1; from = end + 1) {
    const [, name, value] = FIELD.exec(lineOf(bytes, from, end)) ?? [];
    if (name === undefined || value === undefined || NOT_FIELD_TEXT.test(value)) throw malformed('header field');
    const earlier = headers.get(name.toLowerCase());
    const text = detached(value.trim());
    headers.set(name.toLowerCase(), earlier === undefined ? text : `${earlier}, ${text}`);
  }
  return { start, headers, length };
}

/** Up to and with the blank line, if that has come. It decodes nothing, so a head that drips in costs little. */
export function headLength(bytes: Buffer, maxBytes = MAX_HEAD_BYTES): number | undefined {
  for (let end = bytes.indexOf(LF), fields = 0; end >= 0 && end < maxBytes; end = bytes.indexOf(LF, end + 1)) {
    if (fields++ > MAX_FIELDS) throw tooLarge(`has over ${MAX_FIELDS} fields`);
    const next = end + (bytes[end + 1] === CR ? 2 : 1);
    if (bytes[next] === LF && next < maxBytes) return next + 1;
  }
  if (bytes.length >= maxBytes) throw tooLarge(`is over ${maxBytes} bytes`);
  return undefined;
}

/** A string of its own, so that a value that is kept does not keep the whole head. */
function lineOf(bytes: Buffer, from: number, end: number): string {
  return bytes.toString('latin1', from, bytes[end - 1] === CR ? end - 1 : end);
}

function tooLarge(how: string): ProtocolError {
  return new ProtocolError('HTTP_HEAD_TOO_LARGE', `the HTTP head ${how}`);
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
