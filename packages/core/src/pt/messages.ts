// The lines that a transport program writes for its parent: section 1.2, and LOG and STATUS from tor's version 1.
import { formatAddress, parseHostPort, type HostPort } from '../address.ts';
import { ProtocolError } from '../errors.ts';
import { formatArgs, parseArgs, type Args } from './args.ts';

export type PtMessage =
  | { keyword: 'VERSION'; version: string }
  | { keyword: 'VERSION-ERROR' | 'ENV-ERROR' | 'PROXY-ERROR'; message: string }
  | { keyword: 'PROXY' | 'CMETHODS' | 'SMETHODS' }
  | { keyword: 'CMETHOD'; transport: string; mode: string; address: HostPort }
  | { keyword: 'SMETHOD'; transport: string; address: HostPort; args: Args }
  | { keyword: 'CMETHOD-ERROR' | 'SMETHOD-ERROR'; transport: string; message: string }
  | { keyword: 'LOG' | 'STATUS'; fields: Args }
  | { keyword: 'LINK'; link: string };

/** The best first. shapeshifter-dispatcher offers "2.1". */
const VERSIONS = ['2.1', '2.0', '2', '1'];

export function chooseVersion(offered: string): string | undefined {
  return VERSIONS.find((version) => offered.split(',').includes(version));
}

/** Without its line end. Whatever is not printable ASCII is escaped, so that no text can forge a line. */
export function formatPtMessage(message: PtMessage): string {
  return [message.keyword, ...wordsOf(message)].join(' ').replace(/[^ -~]+/g, octal);
}

function wordsOf(message: PtMessage): string[] {
  switch (message.keyword) {
    case 'VERSION':
      return [message.version];
    case 'LINK':
      return [message.link];
    case 'PROXY':
    case 'CMETHODS':
    case 'SMETHODS':
      return ['DONE'];
    case 'CMETHOD':
      return [message.transport, message.mode, formatAddress(message.address)];
    case 'SMETHOD': {
      const args = formatArgs(message.args, ',');
      return [message.transport, formatAddress(message.address), ...(args ? [`ARGS:${args}`] : [])];
    }
    case 'LOG':
    case 'STATUS':
      return Object.entries(message.fields).map(([key, value]) => `${key}=${quoted(value)}`);
    default:
      return 'transport' in message ? [message.transport, message.message] : [message.message];
  }
}

const octal = (text: string): string => {
  return [...Buffer.from(text)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
};

const quoted = (value: string): string => (/^[\w.-]+$/.test(value) ? value : `"${value.replace(/["\\]/g, '\\$&')}"`);

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

function unquoted(value: string): string {
  return value.replace(/((?:\\[0-7]{1,3})+)|\\(.)/g, (_, digits: string | undefined, letter: string) => {
    const bytes = digits?.match(/\d+/g)?.map((each) => parseInt(each, 8));
    return bytes ? Buffer.from(bytes).toString() : (ESCAPES[letter] ?? letter);
  });
}

/** `undefined` for a keyword that we do not know, which a parent must ignore. */
export function parsePtMessage(line: string): PtMessage | undefined {
  const [keyword, ...words] = line.trimEnd().split(' ');
  const [first = '', second = '', third = ''] = words;
  const addressIn = (word: string): HostPort => {
    try {
      return parseHostPort(word);
    } catch (cause) {
      throw new ProtocolError('PT_BAD_MESSAGE', `a ${keyword} line has no address`, { cause });
    }
  };
  switch (keyword) {
    case 'VERSION':
      return { keyword, version: first };
    case 'LINK':
      return { keyword, link: first };
    case 'VERSION-ERROR':
    case 'ENV-ERROR':
    case 'PROXY-ERROR':
      return { keyword, message: words.join(' ') };
    case 'PROXY':
    case 'CMETHODS':
    case 'SMETHODS':
      return first === 'DONE' ? { keyword } : undefined;
    case 'CMETHOD':
      return { keyword, transport: first, mode: second, address: addressIn(third) };
    case 'SMETHOD': {
      const args = parseArgs(words.find((word) => word.startsWith('ARGS:'))?.slice(5) ?? '', ',');
      return { keyword, transport: first, address: addressIn(second), args };
    }
    case 'CMETHOD-ERROR':
    case 'SMETHOD-ERROR':
      return { keyword, transport: first, message: words.slice(1).join(' ') };
    case 'LOG':
    case 'STATUS': {
      const pairs = [...line.matchAll(/ ([\w-]+)=(?:"((?:[^"\\]|\\.)*)"|(\S*))/g)];
      return {
        keyword,
        fields: Object.fromEntries(pairs.map(([, key, text, bare]) => [key, bare ?? unquoted(text ?? '')])),
      };
    }
    default:
      return undefined;
  }
}
