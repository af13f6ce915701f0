import { networkInterfaces } from 'node:os';
import { isPrivateIp, parseUnmappedIp, UsageError, type HostPort } from '@wayleave/core';
import type { BoundEndpoint } from '@wayleave/net';

const isWildcard = (host: string): boolean => parseUnmappedIp(host)?.some(Boolean) === false;

/** Where others reach a relay. A port of 0 stands for that of its first listener. */
export function advertisedAddresses(
  endpoints: readonly BoundEndpoint[],
  given: readonly HostPort[],
): [HostPort, ...HostPort[]] {
  const bound = endpoints.flatMap(({ address }) => ('host' in address ? address : []));
  const [first, ...others] =
    given.length > 0
      ? given.map(({ host, port }) => ({ host, port: port || (bound[0]?.port ?? 0) }))
      : bound.map(({ host, port }) => ({ host: isWildcard(host) ? ownAddress() : host, port }));
  if (first?.port) return [first, ...others];
  throw new UsageError('TOR_NO_ADDRESS', 'the relay cannot tell where it is reached', {
    hint: 'give --address IP:PORT',
  });
}

export function checkAdvertised(given: readonly HostPort[]): void {
  const wrong = given.find(({ host }) => !parseUnmappedIp(host) || isWildcard(host));
  if (wrong) throw new UsageError('BAD_ADDRESS', `relays reach each other by IP address, and ${wrong.host} is none`);
}

/** This machine's addresses, apart from loopback. */
function interfaceAddresses(): string[] {
  const all = Object.values(networkInterfaces()).flatMap((each = []) => each);
  return all.filter(({ internal }) => !internal).map(({ address }) => address);
}

/** None in a sandbox that forbids netlink sockets, where a relay can still run on the addresses it is given. */
export function visibleInterfaceAddresses(): string[] {
  try {
    return interfaceAddresses();
  } catch {
    return [];
  }
}

/** This machine's IPv4 address, a public one if it has any. */
function ownAddress(): string {
  const outer = interfaceAddresses().filter((address) => !address.includes(':'));
  return outer.find((address) => !isPrivateIp(address)) ?? outer[0] ?? '127.0.0.1';
}

/** True when no stranger can reach the relay, who could then use it to look into the private network. */
export function isPrivateRelay(endpoints: readonly BoundEndpoint[], advertised: readonly HostPort[]): boolean {
  const hosts = [...endpoints.map(({ address }) => address), ...advertised].flatMap((each) =>
    'host' in each ? each.host : [],
  );
  return hosts.every((host) => isPrivateIp(host) && !isWildcard(host));
}
