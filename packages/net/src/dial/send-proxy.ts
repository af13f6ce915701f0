import { isIP } from 'node:net';
import type { Address } from '@wayleave/core';
import { encodeProxyHeader, type OutgoingProxyHeader, type ProxyTlvs, type ProxyVersion } from '@wayleave/core/proxy';
import type { Connection, Hop, OffersPumpDialer, Origin } from '../connection.ts';

export interface SendProxyOptions {
  version: ProxyVersion;
  /** Only v2 has room for them. */
  tlvs?: ProxyTlvs | undefined;
}

/** Starts each connection with a PROXY header that names `DialOptions.client`. */
export function sendProxy(proxy: SendProxyOptions): Hop {
  const headerFor = (client: Origin | undefined): Buffer => encodeProxyHeader(proxyHeaderFor(client, proxy));
  return (below: OffersPumpDialer) => {
    const dial: OffersPumpDialer = async (target, options) => {
      const start = startWith(headerFor(options?.client));
      return start(await below(target, options));
    };
    const { forPump } = below;
    if (!forPump) return dial;
    dial.forPump = (client, target, clock) => {
      const start = startWith(headerFor(client.origin));
      const dialled = forPump(client, target, clock);
      return dialled instanceof Promise ? dialled.then(start) : start(dialled);
    };
    return dial;
  };
}

function startWith(header: Buffer): (connection: Connection) => Connection {
  return (connection) => {
    connection.write(header);
    return connection;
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
