import { UsageError, type Address } from '@wayleave/core';
import type { ProxyVersion } from '@wayleave/core/proxy';
import { checkListenOptions, dialTcp, type Dialer, type Endpoint, type ServerOptions } from '@wayleave/net';
import type { TlvOptions } from './outgoing-tlvs.ts';

export const SCHEMES = ['tcp', 'tls', 'udp'];
export const DEFAULT_UDP_TIMEOUT_MS = 60_000;

/** `acceptProxy` alone strips a header, `sendProxy` alone adds one, and together they translate. */
export interface ProxyForwarderOptions extends ServerOptions, TlvOptions {
  /** The service. Datagrams reach it over UDP. */
  to: Address;
  dial?: Dialer | undefined;
  sendProxy?: ProxyVersion | undefined;
  /** A UDP client is forgotten after this long without a datagram either way. */
  udpTimeoutMs?: number | undefined;
}

/** The endpoints by kind, or the reason why these options do not fit together. */
export function checkForwarderOptions(options: ProxyForwarderOptions): { streams: Endpoint[]; datagrams: Endpoint[] } {
  const { to, dial = dialTcp, sendProxy, keepTlvs, checksum, uniqueId, clientCertificate, udpTimeoutMs } = options;
  const endpoints = checkListenOptions({ ...options, schemes: SCHEMES });
  const datagrams = endpoints.filter(({ scheme }) => scheme === 'udp');
  if (sendProxy !== 2 && [keepTlvs, checksum, uniqueId, clientCertificate].some(Boolean)) {
    throw conflict('only a v2 header carries TLVs', 'add --send-proxy v2');
  }
  if (keepTlvs && !options.acceptProxy) throw conflict('there are no TLVs to keep', 'add --accept-proxy CIDR');
  if (datagrams.length > 0) {
    if (sendProxy === 1) throw conflict('a v1 header cannot describe UDP', 'use --send-proxy v2');
    if (dial !== dialTcp) throw conflict('hops carry no UDP', 'leave --via out');
    if (udpTimeoutMs === 0) throw conflict('a UDP client needs time for its reply', 'raise --udp-timeout');
    if ([to, ...datagrams.map(({ address }) => address)].some((address) => 'path' in address)) {
      throw conflict('datagrams cannot use a Unix socket', 'give HOST:PORT');
    }
  }
  return { streams: endpoints.filter((endpoint) => !datagrams.includes(endpoint)), datagrams };
}

export function conflict(message: string, hint: string): UsageError {
  return new UsageError('BAD_OPTIONS', message, { hint });
}
