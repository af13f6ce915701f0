import { isIP } from 'node:net';
import type { Address } from '@wayleave/core';
import { encodeProxyHeader, type OutgoingProxyHeader, type ProxyTlvs, type ProxyVersion } from '@wayleave/core/proxy';
import type { Dialer, Hop, Origin } from '../connection.ts';
import { dialTcp } from './dial-tcp.ts';

export interface SendProxyOptions {
  version: ProxyVersion;
  /** Only v2 has room for them. */
  tlvs?: ProxyTlvs | undefined;
}

/** The dialers that are `dialTcp` and then a header. A session has a cheaper way to do both. */
export const headersOverTcp = new WeakMap<Dialer, (client: Origin | undefined) => Buffer>();

/** Starts each connection with a PROXY header that names `DialOptions.client`. */
export function sendProxy(proxy: SendProxyOptions): Hop {
  const headerFor = (client: Origin | undefined): Buffer => encodeProxyHeader(proxyHeaderFor(client, proxy));
  return (below) => {
    const dial: Dialer = async (target, options) => {
      const header = headerFor(options?.client);
      const connection = await below(target, options);
      connection.write(header);
      return connection;
    };
    if (below === dialTcp) headersOverTcp.set(dial, headerFor);
    return dial;
  };
}

/** For a client without an address it is LOCAL, since HAProxy drops the PROXY command with no family. */
export function proxyHeaderFor(client: Origin | undefined, { version, tlvs }: SendProxyOptions): OutgoingProxyHeader {
  const { remote: source, local, proxy } = client ?? {};
  if (!source || !isWritable(source)) return { version, command: 'local', tlvs };
  const sameKind = local && isWritable(local) && 'path' in local === 'path' in source;
  const destination = sameKind ? local : nowhereLike(source);
  return { version, transport: proxy?.header.transport, source, destination, tlvs };
}

function isWritable(address: Address): boolean {
  return 'path' in address || isIP(address.host) !== 0;
}

function nowhereLike(source: Address): Address {
  if ('path' in source) return { path: '' };
  return { host: source.host.includes(':') ? '::' : '0.0.0.0', port: 0 };
}
