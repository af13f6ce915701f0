// What every HTTP client of ours needs beyond one head.
import { ProtocolError } from '../errors.ts';
import { exactly, type Parsed, type Parser } from '../parser.ts';
import { parseResponseHead, type HeaderFields, type ResponseHead } from './head.ts';

/** The answer itself, past any interim ones such as `100 Continue` and `103 Early Hints`. A 101 is final. */
export function parseFinalResponseHead(bytes: Buffer): Parsed<ResponseHead> | undefined {
  for (let length = 0; ;) {
    const head = parseResponseHead(bytes.subarray(length));
    if (!head) return undefined;
    length += head.length;
    const { status } = head.value;
    if (status < 100 || status > 199 || status === 101) return { value: head.value, length };
  }
}

/** Reads past a body, so that the connection can take another request. `undefined` if the head announces none. */
export function bodySkipper(headers: HeaderFields): Parser<unknown> | undefined {
  if (headers.has('transfer-encoding')) return skipChunks;
  const length = Number(headers.get('content-length'));
  return Number.isSafeInteger(length) && length > 0 ? exactly(length) : undefined;
}

function skipChunks(bytes: Buffer): Parsed<undefined> | undefined {
  for (let at = 0, lineEnd; (lineEnd = bytes.indexOf('\r\n', at)) >= 0;) {
    const [digits] = /^[\da-f]{1,8}\b/i.exec(bytes.toString('latin1', at, lineEnd)) ?? [];
    if (!digits) throw new ProtocolError('HTTP_MALFORMED', 'not a valid HTTP chunk');
    const size = parseInt(digits, 16);
    if (size === 0) {
      const trailersEnd = bytes.indexOf('\r\n\r\n', lineEnd);
      return trailersEnd < 0 ? undefined : { value: undefined, length: trailersEnd + 4 };
    }
    at = lineEnd + 2 + size + 2;
  }
  return undefined;
}

/** The status for a message. A redirect names only the site, since its path may repeat a secret of ours. */
export function describeStatus({ status, reason, headers }: ResponseHead): string {
  const line = `${status} ${reason.slice(0, 80)}`.trim();
  const location = status >= 300 && status < 400 ? headers.get('location') : undefined;
  if (location === undefined) return line;
  const url = URL.canParse(location) ? new URL(location) : undefined;
  return `${line} (a redirect to ${url ? `${url.protocol}//${url.host}` : 'another path'}, which is not followed)`;
}

/** In a list of challenges, a scheme is a first word that no `=` follows (RFC 9110, section 11.3). */
export function offeredSchemes(challenges = ''): string[] {
  const items = challenges.replace(/"(?:[^"\\]|\\.)*"/g, '').split(',');
  const names = items.flatMap((item) => /^([\w-]{1,32})(?:$|\s+[^\s=])/.exec(item.trim())?.[1] ?? []);
  return [...new Set(names)];
}
