import { UsageError } from './errors.ts';
import { parseIp } from './ip.ts';

/** `host` is a name or an IP address, without brackets. */
export interface HostPort {
  readonly host: string;
  readonly port: number;
}

export interface UnixAddress {
  readonly path: string;
}

export type Address = HostPort | UnixAddress;

/**
 * True for an IP address or a DNS name. A name that ends in a number is refused: resolvers read `0x7f.1` and
 * `2130706433` as addresses, which would slip past a check made on the text.
 */
export function isValidHost(host: string): boolean {
  if (host.includes(':')) return parseIp(host.replace(/%[\w.-]+$/, '')) !== undefined;
  if (parseIp(host)) return true;
  return host.length <= 253 && /^[\w-]+(?:\.[\w-]+)*\.?$/.test(host) && !/(?:^|\.)(?:\d+|0x[\da-f]*)\.?$/i.test(host);
}

/** An international name as DNS has it. Anything else is left for `isValidHost` to judge. */
function asciiName(name: string): string {
  const international = /[^ -~]/.test(name) && /^[\p{L}\p{M}\p{N}._-]+$/u.test(name);
  return international && URL.canParse(`http://${name}`) ? new URL(`http://${name}`).hostname : name;
}

/** Reads `host:port` or `[ipv6]:port`. A zone follows `%`, or `%25` as in a URL. */
export function parseHostPort(text: string, defaultPort?: number): HostPort {
  const [, bracketed, bare, digits] = /^(?:\[([^\]]+)\]|([^:[\]]+))(?::(\d{1,5}))?$/.exec(text.trim()) ?? [];
  const host = bracketed?.replace(/%25(?=[a-z])/i, '%') ?? (bare && asciiName(bare));
  const port = digits === undefined ? defaultPort : Number(digits);
  if (host === undefined || !isValidHost(host) || port === undefined || port > 65535) {
    // Whatever stands before an @ may be a password.
    throw new UsageError('BAD_ADDRESS', `"${text.replace(/^.*@/s, '…@')}" is not an address`, {
      hint: addressHint(text.trim()),
    });
  }
  return { host, port };
}

function addressHint(text: string): string {
  if (/^:?\d{1,5}$/.test(text) && Number(text.replace(':', '')) <= 65535)
    return `write HOST:PORT, such as 127.0.0.1:${text.replace(':', '')}`;
  if (/^[a-z]+:\/\//i.test(text)) return 'write HOST:PORT, with no scheme or path';
  if (Number(/^[^:]*:(\d+)$/.exec(text)?.[1]) > 65535) return 'write HOST:PORT, with a port up to 65535';
  return 'write HOST:PORT, such as 127.0.0.1:8080 or [::1]:8080';
}

/** Reads `host:port`, `tcp://host:port`, `unix:PATH` or an absolute path. */
export function parseAddress(text: string): Address {
  const [, path] = /^(?:unix:(?:\/\/)?|(?=\/))(.+)$/.exec(text.trim()) ?? [];
  return path === undefined ? parseHostPort(text.trim().replace(/^tcp:\/\//, '')) : { path };
}

export function formatAddress(address: Address): string {
  if ('path' in address) return `unix:${address.path}`;
  return address.host.includes(':') ? `[${address.host}]:${address.port}` : `${address.host}:${address.port}`;
}
