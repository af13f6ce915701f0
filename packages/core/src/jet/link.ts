import { UsageError } from '../errors.ts';
import { isTransport, parseCandidateUrl, TRANSPORTS, type CandidateUrl, type Transport } from './candidate.ts';
import { FINGERPRINT_BYTES } from './credentials.ts';
import { parseJetId, parseServiceName } from './path.ts';

const KEY_BYTES = 32;

/** `jet://HOST:PORT/ws|wss/NAME/KEY[?transports=LIST]`. */
export interface JetLink {
  /** The relay's ws or wss listener. */
  relay: CandidateUrl;
  name: string;
  /** 16 secret bytes, then the fingerprint of the service's own key. */
  key: Buffer;
  fingerprint: Buffer;
  transports: readonly Transport[];
}

/** No character of it means anything to a shell or to ssh, so an IPv6 address goes without its brackets. */
export function formatJetLink({ relay, name, key }: Pick<JetLink, 'relay' | 'name' | 'key'>): string {
  return `jet://${formatPlace(relay)}/${relay.transport}/${name}/${key.toString('base64url')}`;
}

export function parseJetLink(text: string): JetLink {
  const match = /^jet:\/\/([^/]+)\/(wss?)\/([^/]+)\/([\w-]*)\/?(?:\?transports=([a-z,]+))?$/i.exec(text.trim());
  const [, place = '', scheme = '', rawName = '', rawKey = '', list] = match ?? [];
  const name = parseServiceName(rawName);
  if (name === undefined) throw badLink('the link is not of the form jet://HOST:PORT/ws/NAME/KEY');
  const key = Buffer.from(rawKey, 'base64url');
  if (key.length !== KEY_BYTES || key.toString('base64url') !== rawKey) throw badLink("the link's key is not whole");
  const transports = list?.toLowerCase().split(',') ?? [...TRANSPORTS];
  if (!transports.every(isTransport)) throw badLink(`the link's transports are not among ${TRANSPORTS.join(', ')}`);
  return { relay: parseRelay(scheme, place), name, key, fingerprint: key.subarray(-FINGERPRINT_BYTES), transports };
}

function formatPlace({ address }: CandidateUrl): string {
  return `${address.host}:${address.port}`;
}

function parseRelay(transport: string, place: string): CandidateUrl {
  return parseCandidateUrl(`${transport}://${place.replace(/^([^[]*:.*):(\d+)$/, '[$1]:$2')}`);
}

function badLink(message: string): UsageError {
  return new UsageError('JET_BAD_LINK', message, { hint: 'copy the whole line that expose prints' });
}

export interface PlainJetHop {
  relay: CandidateUrl;
  association: string;
  candidate: string;
}

/** Reads `jet-TRANSPORT://HOST:PORT/ASSOCIATION/CANDIDATE`, and jetsocat's `jet-tcp-connect://`. */
export function parsePlainJetHop(text: string): PlainJetHop {
  const [, transport = '', place = '', ...ids] =
    /^jet-([a-z]+)(?:-connect)?:\/\/([^/]+)\/([^/]+)\/([^/]+)\/?$/i.exec(text.trim()) ?? [];
  const [association, candidate] = ids.map(parseJetId);
  if (!association || !candidate) {
    throw new UsageError('JET_BAD_LINK', 'the hop does not end in two UUIDs', {
      hint: 'write jet-tcp://HOST:PORT/ASSOCIATION/CANDIDATE',
    });
  }
  return { relay: parseRelay(transport, place), association, candidate };
}

export function formatPlainJetHop({ relay, association, candidate }: PlainJetHop): string {
  return `jet-${relay.transport}://${formatPlace(relay)}/${association}/${candidate}`;
}
