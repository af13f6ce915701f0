import type { Address } from '../address.ts';
import { UsageError } from '../errors.ts';
import { parseIp } from '../ip.ts';
import type { ProxyTlvs } from './tlvs.ts';

export type ProxyVersion = 1 | 2;
export type ProxyTransport = 'stream' | 'datagram';

export interface ProxyHeader {
  readonly version: ProxyVersion;
  /** `local` is a connection of the sender's own, such as a health check. v1 writes it as UNKNOWN. */
  readonly command: 'proxy' | 'local';
  /** `transport`, `source` and `destination` are absent for LOCAL, UNKNOWN and UNSPEC: use the socket's own. */
  readonly transport?: ProxyTransport | undefined;
  readonly source?: Address | undefined;
  readonly destination?: Address | undefined;
  readonly tlvs: ProxyTlvs;
}

/** A header to write. The command defaults to `proxy`, and the transport to `stream`. */
export type OutgoingProxyHeader = Pick<ProxyHeader, 'version'> & Partial<ProxyHeader>;

export interface ProxyParseOptions {
  /** Takes a v1 line whose destination is of the other family, as nginx sends behind `real_ip`. */
  allowMixedFamilies?: boolean | undefined;
  /** The size limit of a v2 header. The spec sets that of v1. */
  maxBytes?: number | undefined;
}

/** Room for a client certificate, and as much as HAProxy takes by default. */
export const DEFAULT_MAX_PROXY_HEADER_BYTES = 16_384;

export function cannotEncode(reason: string): UsageError {
  return new UsageError('PROXY_CANNOT_ENCODE', `cannot write the PROXY header: ${reason}`);
}

export interface IpEndpoint {
  ip: Buffer;
  port: number;
}

const MAPPED_PREFIX = Buffer.from('00000000000000000000ffff', 'hex');

/** Both ends in one family. Beside an IPv6 address an IPv4 one is mapped, as HAProxy does. */
export function inOneFamily(source: Address, destination: Address): [IpEndpoint, IpEndpoint] {
  const [from, to] = [ipEndpointOf(source), ipEndpointOf(destination)];
  if (from.ip.length < to.ip.length) from.ip = Buffer.concat([MAPPED_PREFIX, from.ip]);
  if (to.ip.length < from.ip.length) to.ip = Buffer.concat([MAPPED_PREFIX, to.ip]);
  return [from, to];
}

function ipEndpointOf(address: Address): IpEndpoint {
  if ('path' in address) throw cannotEncode('one end is a Unix socket and the other is not');
  const { host, port } = address;
  // A zone id means nothing on another machine, and neither version has room for it.
  const ip = parseIp(host.includes('%') ? host.slice(0, host.indexOf('%')) : host);
  if (!ip) throw cannotEncode('a host is not an IP address');
  if (!Number.isInteger(port) || port < 0 || port > 65_535) throw cannotEncode(`${port} is not a port`);
  return { ip, port };
}
