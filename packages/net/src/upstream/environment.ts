import { IpRanges, parseIp, type HostPort } from '@wayleave/core';
import type { Hop } from '../connection.ts';
import { atHop, hopLabel } from '../dial/route.ts';
import { upstreamProxy } from './upstream-proxy.ts';

type Environment = Readonly<Record<string, string | undefined>>;

/**
 * A hop through `HTTPS_PROXY` or `ALL_PROXY`, or failing those `http_proxy` for plain HTTP, for every target that
 * `NO_PROXY` does not name. Like curl, it ignores `HTTP_PROXY` in capitals, which a request can set in a CGI program.
 */
export function proxyFromEnvironment(env: Environment, options?: { ca?: string | Buffer | undefined }): Hop {
  const firstSet = (...names: string[]): string | undefined => names.find((name) => env[name]?.trim());
  const forAll = firstSet('https_proxy', 'HTTPS_PROXY', 'all_proxy', 'ALL_PROXY');
  const variable = forAll ?? firstSet('http_proxy');
  if (variable === undefined) return (below) => below;
  const given = env[variable]?.trim() ?? '';
  const url = given.includes('://') ? given : `http://${given}`;
  const exemptions = (env.no_proxy || env.NO_PROXY)?.split(/[\s,]+/).filter(Boolean) ?? [];
  // Made at the first dial, so that a bad URL stops nothing that is exempt.
  let proxy: Hop | undefined;
  return (below) => async (target, dialOptions) => {
    const applies = forAll !== undefined || dialOptions?.plainHttp;
    if (!applies || 'path' in target || exemptions.some((entry) => exempts(entry, target))) {
      return below(target, dialOptions);
    }
    try {
      return await (proxy ??= upstreamProxy(url, options))(below)(target, dialOptions);
    } catch (error) {
      throw atHop(error, `${variable} ${hopLabel(url)}`);
    }
  };
}

function exempts(entry: string, target: HostPort): boolean {
  if (entry === '*') return true;
  const [, host = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (port !== undefined && Number(port) !== target.port) return false;
  if (parseIp(target.host)) {
    try {
      return new IpRanges([host.replace(/[[\]]/g, '')]).has(target.host);
    } catch {
      return false; // The entry is a name.
    }
  }
  const domain = host.toLowerCase().replace(/^\*?\.|\.$/g, '');
  return `.${target.host.toLowerCase().replace(/\.$/, '')}`.endsWith(`.${domain}`);
}
