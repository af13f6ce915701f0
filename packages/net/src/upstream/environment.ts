import { IpRanges, parseIp, type HostPort } from '@wayleave/core';
import type { Hop } from '../connection.ts';
import { atHop, hopLabel } from '../route.ts';
import { upstreamProxy } from './upstream-proxy.ts';

type Environment = Readonly<Record<string, string | undefined>>;

/** A hop through `HTTPS_PROXY` (or `ALL_PROXY`) for every target that `NO_PROXY` does not name. As curl reads them. */
export function proxyFromEnvironment(env: Environment, options?: { ca?: string | Buffer | undefined }): Hop {
  const setting = (name: string): string | undefined => (env[name.toLowerCase()] || env[name])?.trim() || undefined;
  const given = setting('HTTPS_PROXY') ?? setting('ALL_PROXY');
  if (given === undefined) return (below) => below;
  const url = given.includes('://') ? given : `http://${given}`;
  const label = `HTTPS_PROXY ${hopLabel(url)}`;
  const exemptions =
    setting('NO_PROXY')
      ?.split(/[\s,]+/)
      .filter(Boolean) ?? [];
  return (below) => async (target, dialOptions) => {
    if ('path' in target || exemptions.some((entry) => exempts(entry, target))) return below(target, dialOptions);
    try {
      return await upstreamProxy(url, options)(below)(target, dialOptions);
    } catch (error) {
      throw atHop(error, label);
    }
  };
}

function exempts(entry: string, target: HostPort): boolean {
  if (entry === '*') return true;
  const [, host = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (port !== undefined && Number(port) !== target.port) return false;
  if (parseIp(target.host)) {
    try {
      return new IpRanges([host]).has(target.host);
    } catch {
      return false; // The entry is a name.
    }
  }
  const domain = host.toLowerCase().replace(/^\*?\.|\.$/g, '');
  return `.${target.host.toLowerCase().replace(/\.$/, '')}`.endsWith(`.${domain}`);
}
