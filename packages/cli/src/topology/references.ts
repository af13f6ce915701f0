import { formatAddress, UsageError } from '@wayleave/core';
import type { ReadyMessage } from '@wayleave/daemon';

const REFERENCE = /\$(\$?)\{\s*([^}]*?)\s*\}/g;

export const ROLE_FIELDS = ['link', 'url', 'address', 'host', 'port', 'admin'];

/** Each `${a.b}` in the text, as its dotted parts. `$${` is a literal `${`. */
export function referencesIn(text: string): string[][] {
  return [...text.matchAll(REFERENCE)].filter(([, escape]) => !escape).map(([, , path = '']) => path.split('.'));
}

export function substitute(text: string, valueOf: (path: string[]) => string): string {
  return text.replace(REFERENCE, (whole, escape: string, path: string) =>
    escape ? whole.slice(1) : valueOf(path.split('.')),
  );
}

/** What `${ROLE.FIELD}` or `${ROLE.SCHEME.FIELD}` stands for, once the role is ready. */
export function fieldOf(role: string, ready: ReadyMessage, field: string, scheme?: string): string {
  const endpoint = ready.endpoints.find((each) => scheme === undefined || each.scheme === scheme);
  const hostPort = endpoint && 'host' in endpoint.address ? endpoint.address : undefined;
  const fields: Record<string, string | undefined> = {
    link: ready.link,
    admin: ready.admin?.url,
    url: endpoint?.url,
    address: endpoint && formatAddress(endpoint.address),
    host: hostPort?.host,
    port: hostPort?.port.toString(),
  };
  const value = fields[field];
  if (value !== undefined) return value;
  const known = Object.keys(fields).filter((name) => fields[name] !== undefined);
  throw new UsageError('BAD_CONFIG', `the role "${role}" has no ${scheme ? `${scheme} listener` : field}`, {
    hint: scheme
      ? `it listens on ${ready.endpoints.map(({ url }) => url).join(', ') || 'nothing'}`
      : `it has: ${known.join(', ') || 'nothing'}`,
  });
}
