import type { Address, HostPort } from '../../address.ts';
import { formatIp, isPrivateIp, parseUnmappedIp } from '../../ip.ts';

/** On `/jet/health`: the address and port from which the relay saw the request come. */
export const SEEN_HEADER = 'Jet-Seen';

const FIRST_UNPRIVILEGED_PORT = 1024;

/** The address in its plain form, if it can be the outside of a NAT. No other is told to a peer, or dialled for one. */
export function punchable(address: Address | undefined): HostPort | undefined {
  if (!address || 'path' in address || address.port < FIRST_UNPRIVILEGED_PORT) return undefined;
  const ip = parseUnmappedIp(address.host);
  return ip?.length === 4 && !isPrivateIp(address.host) ? { host: formatIp(ip), port: address.port } : undefined;
}
