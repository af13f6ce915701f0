import { formatAddress, isLoopback, parseHostPort, UsageError, type Address } from '@wayleave/core';

/** A place to listen, and what is spoken there. */
export interface Endpoint {
  readonly scheme: string;
  /** `fd` is a listening socket that this process inherited. */
  readonly address: Address | { readonly fd: number };
}

export interface BoundEndpoint extends Endpoint {
  /** With the port that was picked. */
  readonly address: Address;
  readonly url: string;
}

const TLS_SCHEMES = new Set(['tls', 'wss', 'https']);
const DEFAULT_PORTS: Record<string, number> = { ws: 80, http: 80, wss: 443, https: 443 };

export function usesTls({ scheme }: Endpoint): boolean {
  return TLS_SCHEMES.has(scheme);
}

/**
 * Reads `[SCHEME://][HOST:]PORT`, `[SCHEME+]unix:PATH` or `[SCHEME+]fd:N`. The host defaults to loopback, and the
 * scheme to the first of `schemes`.
 */
export function parseEndpoint(text: string, schemes: readonly string[] = ['tcp', 'tls']): Endpoint {
  const local = /^(?:([a-z]+)\+)?(unix|fd):(?:\/\/)?(.+)$/.exec(text.trim());
  const network = /^(?:([a-z][a-z\d]*):\/\/)?(.*?)\/?$/is.exec(text.trim());
  const scheme = (local ?? network)?.[1]?.toLowerCase() ?? schemes[0] ?? 'tcp';
  if (!schemes.includes(scheme)) {
    throw new UsageError('BAD_ENDPOINT', `cannot listen on ${scheme}://`, {
      hint: `use ${schemes.map((name) => `${name}://`).join(', ')}`,
    });
  }
  const [, , kind, place = ''] = local ?? [];
  if (kind === 'unix') return { scheme, address: { path: place } };
  if (kind === 'fd' && /^\d+$/.test(place)) return { scheme, address: { fd: Number(place) } };
  const hostPort = (network?.[2] ?? '').replace(/^:?(\d+)$/, '127.0.0.1:$1');
  return { scheme, address: parseHostPort(hostPort, DEFAULT_PORTS[scheme]) };
}

export function formatEndpoint({ scheme, address }: Endpoint): string {
  if ('host' in address) return `${scheme}://${formatAddress(address)}`;
  return `${scheme === 'tcp' ? '' : `${scheme}+`}${'fd' in address ? `fd:${address.fd}` : formatAddress(address)}`;
}

export function boundEndpoint(scheme: string, address: Address): BoundEndpoint {
  return { scheme, address, url: formatEndpoint({ scheme, address }) };
}

/** Refuses any endpoint that other machines can reach. `hint` says how to add a guard, or do without one. */
export function requireLoopback(endpoints: readonly Endpoint[], hint: string): void {
  const open = endpoints.find(({ address }) => 'host' in address && !isLoopback(address.host));
  if (open) throw new UsageError('OPEN_LISTENER', `${formatEndpoint(open)} would be open to anyone`, { hint });
}
