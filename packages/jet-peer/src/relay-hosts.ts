import { isLoopback, isValidHost, parseIp } from '@wayleave/core';

/**
 * The hosts that a relay may send its peers to, by a candidate or by `Jet-Instance`. Without this, whoever runs the
 * relay could have a service dial anything on its private network.
 */
export function relayHostFilter(relayHost: string, others: readonly string[]): (host: string) => boolean {
  const own = relayHost.toLowerCase();
  const named = new Set([own, ...others.map((host) => host.toLowerCase())]);
  // jet.example.net may name jet101.example.net, but example.net may not name all of .net.
  const labels = own.split('.');
  const domain = parseIp(own) ? undefined : `.${(labels.length > 2 ? labels.slice(1) : labels).join('.')}`;
  return (text) => {
    const host = text.toLowerCase();
    if (!isValidHost(host)) return false;
    return named.has(host) || (isLoopback(own) && isLoopback(host)) || (domain !== undefined && host.endsWith(domain));
  };
}
