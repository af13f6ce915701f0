import { unescape } from 'node:querystring';
import { formatAddress, parseHostPort, type HostPort } from '../address.ts';
import { UsageError } from '../errors.ts';
import { badArgument, type Args } from './args.ts';

/** All that a client needs to reach a transport's server. */
export interface Bridge {
  transport: string;
  address: HostPort;
  args: Args;
}

const LINK = /^([a-z][\w+.-]*):\/\/([^/?#\s]*)(\/[^?#\s]*)?(?:\?([^#\s]*))?(?:#\S*)?$/i;
const LINE = /^(?:bridge\s+)?([a-z]\w*)\s+(\S+)(.*)$/is;
/** Only tor has a use for it. People paste it whole, in groups of four, or as obfs4proxy's placeholder. */
const FINGERPRINT = /^\s+(?:\$?(?:[\da-f]{4}\s?){9}[\da-f]{4}|<FINGERPRINT>)(?=\s|$)/i;
const HTTPS_PORT = 443;

/** Reads a link (`obfs4://HOST:PORT?cert=…`), or a bridge line as people paste it. A link's path is the argument `path`. */
export function parseBridge(pasted: string): Bridge {
  const text = pasted
    .replace(/\p{Cf}/gu, '')
    .replace(/(?<=^|\s)#.*$/gm, '')
    .replace(/\\\r?\n/g, '')
    .trim()
    .replace(/^["'“‘](.*)["'”’]$/s, '$1');
  const link = LINK.exec(text);
  const [, transport, place = '', rest = '', query = ''] = link ?? LINE.exec(text) ?? [];
  if (transport === undefined || transport.toLowerCase() === 'bridge' || place.includes('=')) {
    throw badBridge('this is not a bridge', 'write TRANSPORT://HOST:PORT?KEY=VALUE, or paste a whole bridge line');
  }
  if (place.startsWith('<')) throw badBridge('the bridge line has no address yet', 'fill in <IP ADDRESS>:<PORT>');
  // As in tor, the port may be left out. A bare word is more likely a fingerprint than a host.
  const defaultPort = link || /[.:]/.test(place) ? HTTPS_PORT : undefined;
  // A `+` stays one: certs are base64, and people paste them in unescaped.
  const args = link
    ? { ...(rest.length > 1 && { path: rest }), ...argsOfWords(query.split('&'), unescape) }
    : argsOfWords(rest.replace(FINGERPRINT, '').split(/\s+/), (word) => word);
  return { transport: transport.toLowerCase(), address: parseHostPort(place, defaultPort), args };
}

function argsOfWords(words: readonly string[], decode: (text: string) => string): Args {
  return Object.fromEntries(
    words.filter(Boolean).map((word, index) => {
      const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(word) ?? [];
      if (key !== undefined) return [decode(key), decode(value)];
      throw badArgument(`argument ${index + 1}`, 'is not KEY=VALUE', 'check that nothing was cut or wrapped');
    }),
  );
}

function badBridge(message: string, hint: string): UsageError {
  return new UsageError('PT_BAD_BRIDGE', message, { hint });
}

export function formatBridgeLink({ transport, address, args }: Bridge): string {
  const encode = (text: string): string => encodeURIComponent(text).replaceAll('%2F', '/').replaceAll('%3A', ':');
  const query = Object.entries(args).map(([key, value]) => `${encode(key)}=${encode(value)}`);
  return `${transport}://${formatAddress(address)}${query.length > 0 ? '?' : ''}${query.join('&')}`;
}
