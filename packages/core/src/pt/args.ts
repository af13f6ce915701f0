// A transport's arguments, in each of the forms that the IPC interface gives them.
import { ProtocolError, UsageError } from '../errors.ts';
import type { Parsed } from '../parser.ts';
import type { Socks5Credentials } from '../socks/socks5.ts';

export type Args = Readonly<Record<string, string>>;

/** The SOCKS5 method that carries arguments as JSON (section 1.4). */
export const SOCKS5_JSON_ARGS = 0x09;
export const ArgsReply = { tooLarge: 0x10, timedOut: 0x11, malformed: 0x12, invalid: 0x13 } as const;

const MAX_JSON_ARGS_BYTES = 16 * 1024;
const CREDENTIAL_BYTES = 255;

// Values may be secrets, so errors name keys and positions only.
export function badArgument(name: string, problem: string, hint?: string): UsageError {
  return new UsageError('PT_BAD_ARGUMENT', `${name} ${problem}`, { hint });
}

/** Splits at each separator that no backslash escapes, and leaves the escapes in. */
function splitBare(text: string, separator: string, maxParts = Infinity): string[] {
  const parts: string[] = [];
  let start = 0;
  for (let at = 0; at < text.length && parts.length < maxParts - 1; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === separator) {
      parts.push(text.slice(start, at));
      start = at + 1;
    }
  }
  return [...parts, text.slice(start)];
}

const unescaped = (text: string): string => text.replace(/\\(.)/gs, '$1');

function escaped(text: string, specials: string): string {
  return text.replace(/./gs, (character) => (`\\${specials}`.includes(character) ? `\\${character}` : character));
}

/** Still escaped. tor leaves `=` bare in values, so only the first one counts. */
function pairsOf(text: string, separator: string): [key: string, value: string][] {
  return splitBare(text, separator)
    .filter((pair) => pair.trim() !== '')
    .map((pair, index) => {
      const [key = '', value] = splitBare(pair, '=', 2);
      if (key.trim() !== '' && value !== undefined) return [key.trim(), value];
      throw badArgument(`argument ${index + 1}`, 'is not KEY=VALUE');
    });
}

/** Reads `k=v;k=v` or, for an SMETHOD line, `k=v,k=v`. */
export function parseArgs(text: string, separator: ';' | ',' = ';'): Args {
  return Object.fromEntries(pairsOf(text, separator).map(([key, value]) => [unescaped(key), unescaped(value)]));
}

export function formatArgs(args: Args, separator: ';' | ',' = ';'): string {
  // tor's SOCKS form leaves `=` bare in values.
  const inValues = separator === ',' ? ',=' : ';';
  return Object.entries(args)
    .map(([key, value]) => `${escaped(key, `${separator}=`)}=${escaped(value, inValues)}`)
    .join(separator);
}

/** tor's form: the text fills the user name and runs on into the password, which is one NUL if nothing is left. */
export function argsOfCredentials({ user, password }: Socks5Credentials): Args {
  return parseArgs(Buffer.concat(password.equals(Buffer.of(0)) ? [user] : [user, password]).toString());
}

export function credentialsOfArgs(args: Args): Socks5Credentials {
  const text = Buffer.from(formatArgs(args));
  if (text.length > 2 * CREDENTIAL_BYTES) throw badArgument('the list of arguments', 'is over 510 bytes');
  const rest = text.subarray(CREDENTIAL_BYTES);
  return { user: text.subarray(0, CREDENTIAL_BYTES), password: rest.length > 0 ? rest : Buffer.of(0) };
}

export function encodeJsonArgs(args: Args): Buffer {
  const block = Buffer.from(`\0\0\0\0${JSON.stringify(args)}`);
  block.writeUInt32BE(block.length - 4);
  return block;
}

export function parseJsonArgs(bytes: Buffer): Parsed<Args> | undefined {
  if (bytes.length < 4) return undefined;
  const length = 4 + bytes.readUInt32BE();
  if (length - 4 > MAX_JSON_ARGS_BYTES) {
    throw new ProtocolError('PT_ARGS_TOO_LARGE', `the connection's settings are over ${MAX_JSON_ARGS_BYTES} bytes`);
  }
  if (bytes.length < length) return undefined;
  const object = length === 4 ? {} : parseJsonObject(bytes.toString('utf8', 4, length));
  if (!object) throw new ProtocolError('PT_ARGS_MALFORMED', "the connection's settings are not a JSON object");
  return { value: argsOfObject(object), length };
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** `undefined` for anything else. The parser's own error would quote the text. */
export function parseJsonObject(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

function argsOfObject(object: Record<string, unknown>): Args {
  return Object.fromEntries(
    Object.entries(object).map(([key, value]) => {
      if (['string', 'number', 'boolean'].includes(typeof value)) return [key, String(value)];
      throw badArgument(key.slice(0, 64), 'must be a string, a number or a boolean');
    }),
  );
}

/**
 * Reads `-options`: the IPC text's `transport:k=v;transport:k=v`, or shapeshifter's JSON. In either, what names no
 * transport is for all of them. The result gives one transport's arguments.
 */
export function parseTransportOptions(text: string): (transport: string) => Args {
  const groups = text.trimStart().startsWith('{') ? jsonOptions(text) : textOptions(text);
  return (transport) => {
    const own = groups.filter(([name]) => name === transport);
    const general = groups.filter(([name]) => name === undefined);
    return Object.fromEntries([...general, ...own].flatMap(([, args]) => Object.entries(args)));
  };
}

type OptionGroup = [transport: string | undefined, args: Args];

function jsonOptions(text: string): OptionGroup[] {
  const object = parseJsonObject(text);
  if (!object) throw badArgument('the list of options', 'is not valid JSON');
  return Object.entries(object).map(([key, value]) => {
    return isObject(value) ? [key, argsOfObject(value)] : [undefined, argsOfObject({ [key]: value })];
  });
}

function textOptions(text: string): OptionGroup[] {
  return pairsOf(text, ';').map(([name, value]) => {
    const [first = '', key] = splitBare(name, ':', 2).map(unescaped);
    return [key === undefined ? undefined : first, { [key ?? first]: unescaped(value) }];
  });
}

export function formatTransportOptions(options: Readonly<Record<string, Args>>): string {
  const field = (text: string): string => escaped(text, ':;=');
  return Object.entries(options)
    .flatMap(([name, args]) => Object.entries(args).map(([key, value]) => `${name}:${field(key)}=${field(value)}`))
    .join(';');
}
