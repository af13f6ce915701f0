import type { Hop } from '../connection.ts';
import { dialWithHandshake } from '../handshake.ts';
import type { HopKind } from '../dial/route.ts';
import { startTls } from '../tls/tls.ts';
import { httpTunnels, type ProxyVisit } from './http-connect.ts';
import { destinationOf, parseProxyUrl, proxyScheme, type UpstreamProxy } from './proxy-url.ts';
import { socks4aConnect, socks5Connect } from './socks.ts';

/** A hop through a SOCKS5, SOCKS4a, HTTP or HTTPS proxy. */
export function upstreamProxy(url: string | UpstreamProxy, { ca }: { ca?: string | Buffer | undefined } = {}): Hop {
  const proxy = typeof url === 'string' ? parseProxyUrl(url) : url;
  const httpTunnel = httpTunnels(proxy);
  return (below) => {
    const visit: ProxyVisit = (options, talk) =>
      dialWithHandshake(below, proxy.address, options, async (plain) => {
        plain.origin = { ...plain.origin, identity: undefined };
        return talk(proxy.scheme === 'https' ? await startTls(plain, { host: proxy.address.host, ca }) : plain);
      });
    return async (target, options) => {
      if (proxy.scheme === 'http' || proxy.scheme === 'https') return httpTunnel(visit, target, options);
      const handshake = proxy.scheme === 'socks5' ? socks5Connect : socks4aConnect;
      return visit(options, async (connection) => {
        await handshake(connection, destinationOf(target), proxy);
        return connection;
      });
    };
  };
}

const kind: HopKind = { create: ([url], context) => upstreamProxy(url, context) };

export function upstreamProxyKind(scheme: string): HopKind | undefined {
  return proxyScheme(scheme) && kind;
}
