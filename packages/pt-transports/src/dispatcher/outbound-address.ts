import { isLoopback, parseIp, UsageError } from '@wayleave/core';
import type { Environment } from '@wayleave/daemon';
import { systemResolver, type Hop, type Resolver } from '@wayleave/net';

/** Dials from the addresses in tor's `OutboundBindAddressPT`, except to loopback, which they might not reach. */
export function outboundAddresses(env: Environment, resolve: Resolver = systemResolver): Hop {
  const [v4, v6] = [addressIn(env, 'V4', 4), addressIn(env, 'V6', 16)];
  if (v4 === undefined && v6 === undefined) return (below) => below;
  return (below) => async (target, options) => {
    if ('path' in target) return below(target, options);
    // The family has to be known first. A name that does not resolve fails below, with the usual error.
    const [host = target.host] = parseIp(target.host) ? [] : await resolve(target.host).catch(() => []);
    if (isLoopback(host)) return below(target, options);
    return below({ host, port: target.port }, { ...options, localAddress: host.includes(':') ? v6 : v4 });
  };
}

function addressIn(env: Environment, family: string, bytes: number): string | undefined {
  const name = `TOR_PT_OUTBOUND_BIND_ADDRESS_${family}`;
  const address = env[name]?.replace(/^\[(.*)\]$/, '$1') || undefined;
  if (address === undefined || parseIp(address)?.length === bytes) return address;
  throw new UsageError('BAD_ADDRESS', `${name} is not an IP${family.toLowerCase()} address`);
}
