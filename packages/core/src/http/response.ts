// What every HTTP client of ours needs beyond one head.
import type { Parsed } from '../parser.ts';
import { parseResponseHead, type ResponseHead } from './head.ts';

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
