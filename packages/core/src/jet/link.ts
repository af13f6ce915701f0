import { UsageError } from '../errors.ts';
import { isTransport, parseCandidateUrl, TRANSPORTS, type CandidateUrl, type Transport } from './candidate.ts';
import { FINGERPRINT_BYTES } from './credentials.ts';
import { frontHeaders, splitLogin, type FrontHeaders } from './front.ts';
import { parseJetId, parseServiceName } from './path.ts';

const KEY_BYTES = 32;

/** `jet://[USER:PASSWORD@]HOST:PORT[/PATH]/ws|wss/NAME/KEY[?transports=LIST][&header=NAME:VALUE]`. */
export interface JetLink {
  /** The relay's ws or wss listener. */
  relay: CandidateUrl;
  name: string;
  /** 16 secret bytes, then the fingerprint of the service's own key. */
  key: Buffer;
  fingerprint: Buffer;
  transports: readonly Transport[];
  /** What the link's holder has added for the relay's front. It is never written back. */
  headers?: FrontHeaders;
}

/** No character of it means anything to a shell or to ssh, so an IPv6 address goes without its brackets. */
export function formatJetLink({ relay, name, key }: Pick<JetLink, 'relay' | 'name' | 'key'>): string {
  return `jet://${formatPlace(relay)}/${relay.transport}/${name}/${key.toString('base64url')}`;
}

export function parseJetLink(text: string): JetLink {
  const { login, rest, query } = splitHop(text, ['transports', 'header']);
  const match = /^jet:\/\/([^/]+(?:\/[^/]+)*?)\/(wss?)\/([^/]+)\/([\w-]*)\/?$/i.exec(rest);
  const [, place = '', scheme = '', rawName = '', rawKey = ''] = match ?? [];
  const name = parseServiceName(rawName);
  if (name === undefined) throw badLink('the link is not of the form jet://HOST:PORT/ws/NAME/KEY');
  const key = Buffer.from(rawKey, 'base64url');
  if (key.length !== KEY_BYTES || key.toString('base64url') !== rawKey) throw badLink("the link's key is not whole");
  const transports = query.get('transports')?.toLowerCase().split(',') ?? [...TRANSPORTS];
  if (!transports.every(isTransport)) throw badLink(`the link's transports are not among ${TRANSPORTS.join(', ')}`);
  const relay = parseRelay(scheme, place);
  const headers = frontHeaders(relay, login, query.getAll('header'));
  return { relay, name, key, fingerprint: key.subarray(-FINGERPRINT_BYTES), transports, headers };
}

function splitHop(text: string, known: string[]): { login: string | undefined; rest: string; query: URLSearchParams } {
  const { login, rest: whole } = splitLogin(text);
  const [rest = '', ...after] = whole.split('?');
  // A plus is common in tokens, and means a space only in forms.
  const query = new URLSearchParams(
    after
      .join('?')
      .replaceAll('+', '%2B')
      .replace(/^transports=/i, 'transports='),
  );
  if ([...query.keys()].some((key) => !known.includes(key))) {
    throw badLink(`only ${known.join(' and ')} may follow the "?"`);
  }
  return { login, rest, query };
}

function formatPlace({ address, prefix = '' }: CandidateUrl): string {
  return `${address.host}:${address.port}${prefix}`;
}

function parseRelay(transport: string, place: string): CandidateUrl {
  return parseCandidateUrl(`${transport}://${place.replace(/^([^[/]*:[^/]*):(\d+)(?=\/|$)/, '[$1]:$2')}`);
}

function badLink(message: string): UsageError {
  return new UsageError('JET_BAD_LINK', message, { hint: 'copy the whole line that expose prints' });
}

export interface PlainJetHop {
  relay: CandidateUrl;
  association: string;
  candidate: string;
  /** For the relay's front. It is never written back. */
  headers?: FrontHeaders;
}

/** Reads `jet-TRANSPORT://HOST:PORT/ASSOCIATION/CANDIDATE`, and jetsocat's `jet-tcp-connect://`. */
export function parsePlainJetHop(text: string): PlainJetHop {
  const { login, rest, query } = splitHop(text, ['header']);
  const [, transport = '', place = '', ...ids] =
    /^jet-([a-z]+)(?:-connect)?:\/\/(.+)\/([^/]+)\/([^/]+)\/?$/i.exec(rest) ?? [];
  const [association, candidate] = ids.map(parseJetId);
  if (!association || !candidate) {
    throw new UsageError('JET_BAD_LINK', 'the hop does not end in two UUIDs', {
      hint: 'write jet-tcp://HOST:PORT/ASSOCIATION/CANDIDATE',
    });
  }
  const relay = parseRelay(transport, place);
  return { relay, association, candidate, headers: frontHeaders(relay, login, query.getAll('header')) };
}

export function formatPlainJetHop({ relay, association, candidate }: PlainJetHop): string {
  return `jet-${relay.transport}://${formatPlace(relay)}/${association}/${candidate}`;
}
