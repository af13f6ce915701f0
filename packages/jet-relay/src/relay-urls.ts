import { isLoopback, parseIp } from '@wayleave/core';
import { formatCandidateUrl, isTransport, readCandidates, type CandidateUrl } from '@wayleave/core/jet';
import type { BoundEndpoint } from '@wayleave/net';
import type { Arrival } from './arrival.ts';
import { splitTarget } from './request-target.ts';

/** The URLs at which a peer can reach this relay. */
export class RelayUrls {
  endpoints: readonly BoundEndpoint[] = [];
  readonly #publicUrls: readonly CandidateUrl[];

  constructor(publicUrls: readonly CandidateUrl[]) {
    this.#publicUrls = publicUrls;
  }

  /**
   * The configured ones, or else one for each listener. `known` is how the peer reached the listener it came to, which
   * a load balancer or NAT can make differ from what that is bound to. The others are taken to be on the same host.
   */
  for(arrival: Arrival, known = urlFromHostField(arrival)): CandidateUrl[] {
    if (this.#publicUrls.length > 0) return [...this.#publicUrls];
    const urls = this.endpoints.flatMap((endpoint): CandidateUrl[] => {
      const { scheme: transport, address } = endpoint;
      if (endpoint === arrival.endpoint && known) return [known];
      if ('path' in address || !isTransport(transport)) return [];
      const host = hostFor(address.host, arrival.endpoint, known?.address.host);
      return host === undefined ? [] : [{ transport, address: { host, port: address.port } }];
    });
    return [...new Map(urls.map((url) => [formatCandidateUrl(url), url])).values()];
  }
}

function hostFor(bound: string, entrance: BoundEndpoint, knownHost: string | undefined): string | undefined {
  if (!parseIp(bound)?.some(Boolean)) return knownHost;
  if (knownHost === undefined) return bound;
  if (isLoopback(bound) && !isLoopback(knownHost)) return undefined;
  return 'host' in entrance.address && entrance.address.host === bound ? knownHost : bound;
}

/** These fields need no trust: a peer that lies in them misleads only itself, as it could with `Host`. */
function urlFromHostField(arrival: Arrival): CandidateUrl | undefined {
  const { http } = arrival.request;
  const forwarded = (name: string): string | undefined => http?.headers.get(`x-forwarded-${name}`)?.split(',')[0];
  const behindTls = /^(https|wss)\b/i.test(forwarded('proto') ?? '');
  const transport = behindTls || arrival.endpoint.scheme === 'wss' ? 'wss' : 'ws';
  const host = forwarded('host') ?? http?.headers.get('host') ?? '';
  const prefix = forwarded('prefix') ?? splitTarget(http?.target ?? '').prefix;
  return readCandidates([{ id: '', url: `${transport}://${host}${prefix}` }])[0]?.url;
}
