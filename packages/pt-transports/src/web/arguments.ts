import { parseHostPort, type HostPort } from '@wayleave/core';
import { badArgument, type Args } from '@wayleave/core/pt';

export interface WebUrl {
  secure: boolean;
  address: HostPort;
  /** The `Host` field. */
  host: string;
  /** With the query. */
  path: string;
}

/** Its path is often the bridge's secret, so errors do not quote it. */
export function urlArgument({ url: text }: Args): WebUrl | undefined {
  if (text === undefined) return undefined;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^(http|ws)s?:$/.test(url.protocol)) throw badArgument('url', 'is not an http:// or https:// URL');
  const secure = url.protocol === 'https:' || url.protocol === 'wss:';
  return {
    secure,
    address: parseHostPort(url.host, secure ? 443 : 80),
    host: url.host,
    path: url.pathname + url.search,
  };
}

export function pathArgument({ path }: Args): string | undefined {
  if (path === undefined || /^\/[!-~]*$/.test(path)) return path;
  throw badArgument('path', 'must start with / and hold no spaces');
}
