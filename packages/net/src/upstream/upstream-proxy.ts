import { isValidHost, ProtocolError } from '@wayleave/core';
import { requireHostPort, type Connection, type Hop } from '../connection.ts';
import { dialWithHandshake } from '../handshake.ts';
import type { HopKind } from '../route.ts';
import { startTls } from '../tls.ts';
import { httpConnect } from './http-connect.ts';
import { parseProxyUrl, proxyScheme, type UpstreamProxy } from './proxy-url.ts';
import { socks4aConnect, socks5Connect } from './socks.ts';

const HANDSHAKES = { socks5: socks5Connect, socks4a: socks4aConnect, http: httpConnect, https: httpConnect };

/** A hop through a SOCKS5, SOCKS4a, HTTP or HTTPS proxy. */
export function upstreamProxy(url: string | UpstreamProxy, { ca }: { ca?: string | Buffer | undefined } = {}): Hop {
  const proxy = typeof url === 'string' ? parseProxyUrl(url) : url;
  return (below) => (target, options) =>
    dialWithHandshake(below, proxy.address, options, async (plain) => {
      plain.origin = { ...plain.origin, identity: undefined };
      const connection: Connection =
        proxy.scheme === 'https' ? await startTls(plain, { host: proxy.address.host, ca }) : plain;
      const destination = requireHostPort(target);
      if (!isValidHost(destination.host)) throw new ProtocolError('BAD_ADDRESS', 'the target is not a host name');
      await HANDSHAKES[proxy.scheme](connection, destination, proxy);
      return connection;
    });
}

const kind: HopKind = { create: ([url], context) => upstreamProxy(url, context) };

export function upstreamProxyKind(scheme: string): HopKind | undefined {
  return proxyScheme(scheme) && kind;
}
