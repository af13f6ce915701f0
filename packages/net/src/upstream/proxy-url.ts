import { unescape } from 'node:querystring';
import { isValidHost, parseHostPort, ProtocolError, UsageError, type Address, type HostPort } from '@wayleave/core';
import { requireHostPort } from '../connection.ts';

export const PROXY_PORTS = { socks5: 1080, socks4a: 1080, http: 80, https: 443 } as const;

export interface UpstreamProxy {
  scheme: keyof typeof PROXY_PORTS;
  address: HostPort;
  credentials?: { user: string; password: string } | undefined;
}

/** Names always go to the proxy unresolved, so `socks5h` is the same as `socks5`, and `socks4` as `socks4a`. */
export function proxyScheme(scheme: string): UpstreamProxy['scheme'] | undefined {
  const name = scheme
    .toLowerCase()
    .replace(/^socks(?:5h)?$/, 'socks5')
    .replace(/^socks4$/, 'socks4a');
  return Object.hasOwn(PROXY_PORTS, name) ? (name as UpstreamProxy['scheme']) : undefined;
}

/** Reads `scheme://[user[:password]@]host[:port]`. The credentials are percent-decoded, and end at the last `@`. */
export function parseProxyUrl(url: string): UpstreamProxy {
  const [, name = '', userInfo, place = ''] = /^(\w+):\/\/(?:(.*)@)?(.*?)\/?$/s.exec(url.trim()) ?? [];
  const scheme = proxyScheme(name);
  if (!scheme) {
    throw new UsageError('BAD_PROXY_URL', 'this is not a proxy URL', {
      hint: 'start it with socks5://, socks4a://, http:// or https://',
    });
  }
  const [user = '', ...password] = userInfo?.split(':') ?? [];
  return {
    scheme,
    address: parseHostPort(place, PROXY_PORTS[scheme]),
    credentials: userInfo ? { user: unescape(user), password: unescape(password.join(':')) } : undefined,
  };
}

export function credentialsRefused({ credentials }: UpstreamProxy): ProtocolError {
  return credentials
    ? new ProtocolError('PROXY_AUTH_FAILED', 'the proxy refused the credentials', {
        hint: 'check the user and password',
      })
    : new ProtocolError('PROXY_AUTH_FAILED', 'the proxy wants credentials', { hint: 'put user:password@ in its URL' });
}

/** An IPv6 zone means nothing on another machine. */
export function destinationOf(target: Address): HostPort {
  const { host, port } = requireHostPort(target);
  if (!isValidHost(host)) throw new ProtocolError('BAD_ADDRESS', 'the target is not a host name');
  return { host: host.replace(/%.*/, ''), port };
}
