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
  /** `host` is a direct way to the peer. */
  type?: 'host' | 'relay' | undefined;
}

const DEFAULT_PORTS: Partial<Record<Transport, number>> = { ws: 80, wss: 443 };

export function isTransport(text: string): text is Transport {
  return TRANSPORTS.some((transport) => transport === text);
}

export function parseCandidateUrl(text: string): CandidateUrl {
  const [, scheme = 'tcp', place, query] = /^(?:([a-z]+):\/\/)?([^/?]+)\/?(?:\?(.*))?$/i.exec(text.trim()) ?? [];
  const transport = scheme.toLowerCase();
  if (place === undefined || !isTransport(transport)) {
    throw new UsageError('JET_BAD_URL', 'that is not the URL of a JET relay', {
      hint: 'write ws://HOST:PORT, or wss, tcp or tls, with no path',
    });
  }
  const ctype = new URLSearchParams(query).get('ctype');
  const type = ctype === 'host' || ctype === 'relay' ? ctype : undefined;
  return { transport, address: parseHostPort(place, DEFAULT_PORTS[transport]), type };
}

export function formatCandidateUrl({ transport, address, type }: CandidateUrl): string {
  return `${transport}://${formatAddress(address)}${type ? `?ctype=${type}` : ''}`;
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
