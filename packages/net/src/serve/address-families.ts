// How listeners share a port between IPv4 and IPv6.
import { isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { parseIp, type HostPort } from '@wayleave/core';
import type { BoundEndpoint, Endpoint } from '../endpoint.ts';

const OTHER_LOOPBACK: Record<string, string> = { '127.0.0.1': '::1', '::1': '127.0.0.1' };

/** A lone `[::]` takes IPv4 too. It leaves that to a sibling that asks for IPv4 on the same port. */
export function leavesIpv4ToSibling({ address }: Endpoint, siblings: readonly Endpoint[]): boolean {
  if (!('host' in address) || address.port === 0 || !isIPv6(address.host) || !isWildcard(address.host)) return false;
  return siblings.some(({ address: other }) => 'host' in other && other.port === address.port && !isIPv6(other.host));
}

export function isLocalhost({ address }: Endpoint): boolean {
  return 'host' in address && address.host.toLowerCase() === 'localhost';
}

/** Clients differ in which address they take `localhost` for, so it listens on both. This gives the second. */
export function otherLoopback(
  wanted: Endpoint,
  { scheme, address }: BoundEndpoint,
  siblings: readonly Endpoint[],
): Endpoint | undefined {
  if (!isLocalhost(wanted) || !('host' in address)) return undefined;
  const host = OTHER_LOOPBACK[address.host];
  const isTaken = ({ address: other }: Endpoint): boolean =>
    'host' in other && other.port === address.port && (other.host === host || isWildcard(other.host));
  return host && !siblings.some(isTaken) ? { scheme, address: { host, port: address.port } } : undefined;
}

/**
 * Node cannot tell which address a datagram was sent to, so on a wildcard the kernel picks the source of the reply.
 * These are the addresses that it may pass over: those that share an interface with another of their family.
 */
export function ambiguousSources({ host }: HostPort, interfaces = networkInterfaces): string[] {
  if (!isWildcard(host)) return [];
  const families = isIPv6(host) ? ['IPv4', 'IPv6'] : ['IPv4'];
  return listInterfaces(interfaces).flatMap((addresses = []) =>
    families.flatMap((family) => {
      const rivals = addresses.filter((each) => each.family === family && !each.scopeid);
      return rivals.length > 1 ? rivals.map(({ address }) => address) : [];
    }),
  );
}

function listInterfaces(interfaces: typeof networkInterfaces): ReturnType<typeof networkInterfaces>[string][] {
  try {
    return Object.values(interfaces());
  } catch {
    // A sandbox may forbid the netlink socket that this takes.
    return [];
  }
}

function isWildcard(host: string): boolean {
  return parseIp(host)?.every((byte) => byte === 0) ?? false;
}
