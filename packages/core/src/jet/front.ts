// What a peer tells the web server in front of a relay: a login, and fields of the user's choosing.
import { UsageError } from '../errors.ts';
import { parseCandidateUrl, type CandidateUrl } from './candidate.ts';

/** HTTP fields by name. They are secrets, and only for the host that they were given with. */
export type FrontHeaders = Readonly<Record<string, string>>;

export interface RelayUrl {
  relay: CandidateUrl;
  headers: FrontHeaders;
}

const OWN_FIELDS = /^(?:upgrade|connection|content-length|transfer-encoding|x-half-close|sec-websocket-.*)$/i;

/** A relay's URL as people write it: `https://` stands for `wss://`, and `USER:PASSWORD@` for a Basic login. */
export function parseRelayUrl(text: string, headerLines: readonly string[] = []): RelayUrl {
  const { login, rest } = splitLogin(text);
  const relay = parseCandidateUrl(rest.replace(/^http(s?):/i, 'ws$1:'));
  return { relay, headers: frontHeaders(relay, login, headerLines) };
}

/** The login ends at the last `@`, so that no part of a password is ever quoted as a host. */
export function splitLogin(text: string): { login: string | undefined; rest: string } {
  const [, scheme = '', login, rest = ''] = /^([a-z-]+:\/\/)?(?:(.*)@)?(.*)$/is.exec(text.trim()) ?? [];
  return { login, rest: scheme + rest };
}

export function frontHeaders(relay: CandidateUrl, login: string | undefined, lines: readonly string[]): FrontHeaders {
  const fields = lines.map(parseHeaderLine);
  if (login !== undefined) fields.push(['Authorization', basicLogin(login)]);
  if (fields.length > 0 && !relay.transport.startsWith('ws')) {
    throw new UsageError('JET_BAD_URL', `${relay.transport} carries no login and no header`, { hint: 'use ws or wss' });
  }
  const names = fields.map(([name]) => name.toLowerCase());
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated !== undefined) {
    throw new UsageError('BAD_VALUE', `the header "${repeated}" is given twice`, {
      hint: repeated === 'authorization' ? 'a login in the URL is sent as that header' : 'join the values in one',
    });
  }
  return Object.fromEntries(fields);
}

function parseHeaderLine(line: string): [name: string, value: string] {
  const [, name, value] = /^([\w!#$%&'*+.^`|~-]+):[ \t]*([!-~][ -~]*)$/.exec(line.trim()) ?? [];
  if (name === undefined || value === undefined) {
    throw new UsageError('BAD_VALUE', 'that is not an HTTP header', { hint: 'write "Name: value", in ASCII' });
  }
  if (OWN_FIELDS.test(name)) throw new UsageError('BAD_VALUE', `the header "${name}" belongs to the WebSocket itself`);
  // In this spelling it replaces the one that the URL gives.
  return [/^host$/i.test(name) ? 'Host' : name, value];
}

function basicLogin(login: string): string {
  if (/\s/.test(login)) throw new UsageError('JET_BAD_URL', 'the login holds a space', { hint: 'write it as %20' });
  const bytes = Buffer.from(login.includes(':') ? login : `${login}:`)
    .toString('latin1')
    .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return `Basic ${Buffer.from(bytes, 'latin1').toString('base64')}`;
}
