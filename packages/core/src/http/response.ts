// What every HTTP client of ours needs beyond one head.
import { ProtocolError } from '../errors.ts';
import type { Parsed } from '../parser.ts';
import { headLength, parseResponseHead, type ResponseHead } from './head.ts';

const INTERIM = /^HTTP\/1\.[01] 1(?!01)\d\d/;
const MAX_INTERIM = 8;

/** The answer itself, past any interim ones such as `100 Continue` and `103 Early Hints`. A 101 is final. */
export function parseFinalResponseHead(bytes: Buffer): Parsed<ResponseHead> | undefined {
  for (let skipped = 0, count = 0; count <= MAX_INTERIM; count++) {
    const rest = bytes.subarray(skipped);
    if (!INTERIM.test(rest.toString('latin1', 0, 12))) {
      const head = parseResponseHead(rest);
      return head && { value: head.value, length: skipped + head.length };
    }
    const length = headLength(rest);
    if (length === undefined) return undefined;
    skipped += length;
  }
  throw new ProtocolError('HTTP_HEAD_TOO_LARGE', `over ${MAX_INTERIM} interim responses came`);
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
