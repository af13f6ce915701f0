// Where a relay may send its peers. Without these rules, whoever runs it could have them dial anything.
import { IpRanges, isLoopback, isPrivateIp, isValidHost, parseIp } from '@wayleave/core';
import { JetRefusal } from '@wayleave/core/jet';
import type { Connection, DialOptions } from '@wayleave/net';

/** The machine itself and its link, where clouds keep their credentials. */
const NEARBY = ['0.0.0.0/8', '127.0.0.0/8', '169.254.0.0/16', '::/127', 'fe80::/10'];

/** The hosts that a relay may name, in a candidate or in `Jet-Instance`. */
export function relayHostFilter(relayHost: string, others: readonly string[]): (host: string) => Promise<boolean> {
  const own = relayHost.toLowerCase();
  const named = new Set([own, ...others.map((host) => host.toLowerCase())]);
  const parent = own.slice(own.indexOf('.') + 1);
  return async (text) => {
    const host = text.toLowerCase();
    if (!isValidHost(host)) return false;
    if (named.has(host) || (isLoopback(own) && isLoopback(host))) return true;
    if (parseIp(own) || !host.endsWith(`.${parent}`)) return false;
    // The list of suffixes is large, and most relays name only themselves.
    return (await import('./registered-domain.ts')).shareRegisteredDomain(own, host);
  };
}

/**
 * Keeps a name of the relay's from leading further in than the relay itself is. That is judged by where `link` went,
 * since a second look-up of the relay's name need not give the same answer.
 */
export function addressCheck(
  host: string,
  link: Connection,
  allowedIps: readonly string[] = [],
): DialOptions['checkAddress'] {
  const { remote } = link.origin;
  const relayDepth = remote && 'host' in remote ? depthOf(remote.host) : 0;
  return (name, ip) => {
    // Any other name is that of a proxy on the way, which the user chose.
    if (name.toLowerCase() !== host.toLowerCase() || depthOf(ip) <= relayDepth || allowedIps.includes(ip)) return;
    throw new JetRefusal('JET_NO_CANDIDATE', `${host} leads to the private address ${ip}, and the relay is not there`);
  };
}

let nearby: IpRanges | undefined;

function depthOf(ip: string): number {
  if (!isPrivateIp(ip)) return 0;
  return (nearby ??= new IpRanges(NEARBY)).has(ip) ? 2 : 1;
}
