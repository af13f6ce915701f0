// Which Tor network to join, in the lines of a torrc.
import { parseHostPort, type HostPort } from '../../address.ts';
import { UsageError } from '../../errors.ts';

/** An authority or a mirror. */
export interface DirectoryServer {
  readonly host: string;
  /** 0 where it has none. */
  readonly dirPort: number;
  readonly orPort: number;
  /** In upper-case hex, as all fingerprints here. */
  readonly fingerprint: string;
}

export interface Authority extends DirectoryServer {
  readonly v3Identity: string;
}

export interface NetworkBridge {
  readonly address: HostPort;
  readonly fingerprint: string;
  /** The whole bridge line, if it names a transport. */
  readonly transportLine: string | undefined;
}

export interface TorNetwork {
  readonly authorities: readonly Authority[];
  readonly fallbacks: readonly DirectoryServer[];
  readonly bridges: readonly NetworkBridge[];
}

const FINGERPRINT = /^[\da-f]{40}$/i;
const FORMS: Record<string, string> = {
  dirauthority: 'DirAuthority NAME orport=PORT v3ident=FINGERPRINT IP:DIRPORT FINGERPRINT',
  fallbackdir: 'FallbackDir IP:DIRPORT orport=PORT id=FINGERPRINT',
  bridge: 'Bridge [TRANSPORT] IP:PORT FINGERPRINT [KEY=VALUE...]',
};

const wrong = (problem: string): UsageError => new UsageError('BAD_TOR_NETWORK', problem);

/** Reads `DirAuthority`, `FallbackDir` and `Bridge` lines, and ignores all others. */
export function parseTorNetwork(text: string): TorNetwork {
  const authorities = new Map<string, Authority>();
  const [fallbacks, bridges]: [DirectoryServer[], NetworkBridge[]] = [[], []];
  for (const { number, keyword, words } of linesOf(text)) {
    try {
      if (keyword === 'fallbackdir') fallbacks.push(parseFallback(words));
      else if (keyword === 'bridge') bridges.push(parseBridgeLine(words));
      // A bridge authority does not vote.
      else if (keyword === 'dirauthority' && !words.slice(1).includes('bridge')) {
        const authority = parseAuthority(words);
        authorities.set(authority.v3Identity, authority);
      }
    } catch (cause) {
      if (!(cause instanceof UsageError)) throw cause;
      const hint = `write it as "${FORMS[keyword]}"`;
      throw new UsageError('BAD_TOR_NETWORK', `line ${number} of the Tor network: ${cause.message}`, { cause, hint });
    }
  }
  if (authorities.size > 0) return { authorities: [...authorities.values()], fallbacks, bridges };
  throw new UsageError('BAD_TOR_NETWORK', 'the Tor network has no DirAuthority line, and none is built in', {
    hint: `add "${FORMS.dirauthority}" for each authority`,
  });
}

/** As tor reads them: in any case, with comments, quotes, and a backslash to go on in the next line. */
function* linesOf(text: string): Generator<{ number: number; keyword: string; words: string[] }> {
  let [joined, number] = ['', 0];
  for (const [index, raw] of [...text.replace(/\p{Cf}/gu, '').split(/\r\n?|\n/), ''].entries()) {
    if (raw.trimStart().startsWith('#')) continue;
    if (joined === '') number = index + 1;
    const line = raw.replace(/#.*/s, '').trimEnd();
    joined += line.replace(/\\$/, '');
    if (line.endsWith('\\')) continue;
    const [first = '', ...words] = joined.replace(/["“”]/g, '').trim().split(/\s+/);
    const keyword = first.toLowerCase().replace(/^\+/, '');
    yield { number, keyword: keyword === 'dirserver' ? 'dirauthority' : keyword, words };
    joined = '';
  }
}

function valueOf(words: readonly string[], name: string): string | undefined {
  return words.find((word) => word.toLowerCase().startsWith(`${name}=`))?.slice(name.length + 1);
}

function fingerprintOf(text: string | undefined, name: string): string {
  const digits = text?.replace(/^\$/, '') ?? '';
  if (!FINGERPRINT.test(digits)) throw wrong(`${name} is ${digits ? 'not 40 hex digits' : 'missing'}`);
  return digits.toUpperCase();
}

function serverOf(words: readonly string[], address: string | undefined, fingerprint: string): DirectoryServer {
  if (address === undefined) throw wrong('the address is missing');
  const { host, port: dirPort } = parseHostPort(address.replace(/:0$/, ''), 0);
  const orPort = valueOf(words, 'orport') ?? '0';
  if (!/^\d{1,5}$/.test(orPort) || Number(orPort) > 65535) throw wrong('orport is not a port');
  if (dirPort === 0 && Number(orPort) === 0) throw wrong('there is neither a DirPort nor an orport');
  return { host, dirPort, orPort: Number(orPort), fingerprint };
}

const isAddress = (word: string): boolean => word.includes(':') && !word.includes('=');

function parseAuthority(words: readonly string[]): Authority {
  const at = words.findIndex(isAddress);
  if (at < 0) throw wrong('the address is missing');
  const fingerprint = fingerprintOf(words.slice(at + 1).join(''), 'the fingerprint');
  return {
    ...serverOf(words, words[at], fingerprint),
    v3Identity: fingerprintOf(valueOf(words, 'v3ident'), 'v3ident'),
  };
}

function parseFallback(words: readonly string[]): DirectoryServer {
  const address = words.find((word) => !word.includes('='));
  return serverOf(words, address, fingerprintOf(valueOf(words, 'id'), 'id'));
}

function parseBridgeLine(words: readonly string[]): NetworkBridge {
  const at = /^[a-z_]\w*$/i.test(words[0] ?? '') ? 1 : 0;
  const digits = words.slice(at + 1).filter((word) => !word.includes('='));
  return {
    address: parseHostPort(words[at] ?? '', 443),
    fingerprint: fingerprintOf(digits.join(''), 'the fingerprint'),
    transportLine: at === 1 ? words.join(' ') : undefined,
  };
}
