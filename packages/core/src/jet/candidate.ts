// The URL format: section 2.2.2.3.1.
import { formatAddress, parseHostPort, type HostPort } from '../address.ts';
import { UsageError } from '../errors.ts';

/** The cheapest first. */
export const TRANSPORTS = ['tcp', 'tls', 'ws', 'wss'] as const;

export type Transport = (typeof TRANSPORTS)[number];

/** As it stands in JSON. */
export interface Candidate {
  id: string;
  url: string;
}

export interface CandidateUrl {
  transport: Transport;
  address: HostPort;
  /** For ws and wss: the path at which a front serves the relay, such as `/tunnel`. */
  prefix?: string | undefined;
  /** `host` is a direct way to the peer. */
  type?: 'host' | 'relay' | undefined;
}

const DEFAULT_PORTS: Partial<Record<Transport, number>> = { ws: 80, wss: 443 };

/** Nothing that a shell or ssh would expand, and no `.` or `..`. */
const PREFIX = /^(?:\/(?!\.\.?(?:\/|$))[\w.~-]+)+$/;

export function isTransport(text: string): text is Transport {
  return TRANSPORTS.some((transport) => transport === text);
}

export function parseCandidateUrl(text: string): CandidateUrl {
  const [, scheme = 'tcp', place, prefix, query] =
    /^(?:([a-z]+):\/\/)?([^/?]+)(\/[^?]*[^/?])?\/?(?:\?(.*))?$/i.exec(text.trim()) ?? [];
  const transport = scheme.toLowerCase();
  if (place === undefined || !isTransport(transport) || (prefix && !transport.startsWith('ws'))) {
    throw new UsageError('JET_BAD_URL', 'that is not the URL of a JET relay', {
      hint: 'write ws://HOST:PORT[/PATH] or wss://, or tcp:// or tls:// with no path',
    });
  }
  if (prefix && !PREFIX.test(prefix)) {
    throw new UsageError('JET_BAD_URL', "the relay's path cannot stand in a link", {
      hint: 'use only letters, digits and "._~-" between its slashes',
    });
  }
  const ctype = new URLSearchParams(query).get('ctype');
  const type = ctype === 'host' || ctype === 'relay' ? ctype : undefined;
  return { transport, address: parseHostPort(place, DEFAULT_PORTS[transport]), prefix, type };
}

export function formatCandidateUrl({ transport, address, prefix = '', type }: CandidateUrl): string {
  return `${transport}://${formatAddress(address)}${prefix}${type ? `?ctype=${type}` : ''}`;
}

/** Lower is better: direct before relayed, then by transport. */
export function rankOf({ transport, type }: CandidateUrl): number {
  return TRANSPORTS.indexOf(transport) + (type === 'host' ? 0 : TRANSPORTS.length);
}

/** Leaves out any whose URL we cannot use, such as one with a transport that came after us. */
export function readCandidates(candidates: readonly Candidate[]): { id: string; url: CandidateUrl }[] {
  return candidates.flatMap(({ id, url }) => {
    try {
      return [{ id, url: parseCandidateUrl(url) }];
    } catch {
      return [];
    }
  });
}
