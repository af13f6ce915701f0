import { formatAddress, formatIp, IpRanges, isValidHost, parseUnmappedIp, UsageError } from '@wayleave/core';
import { WayleaveError, type Address, type HostPort } from '@wayleave/core';
import { raceAddresses } from './address-race.ts';
import { requireHostPort, type Hop } from '../connection.ts';
import { unreachable } from './dial-tcp.ts';
import { addressesOf } from './resolve.ts';

/** Longer than for TCP alone, since a whole route may lie below. */
const HEAD_START_MS = 2000;

/** Gives the IP addresses of a name. */
export type Resolver = (name: string) => Promise<string[]>;

export const systemResolver: Resolver = addressesOf;

interface Rule {
  hosts: IpRanges | string;
  lowPort: number;
  highPort: number;
}

/**
 * Where a stranger may be dialled to. A rule is `HOST:PORT`, `HOST:PORT-PORT` or `HOST:*`, and its host an address,
 * a CIDR block, `*`, or a name. A name admits that very name wherever it resolves, since the operator chose it.
 */
export class AllowList implements AddressPolicy {
  readonly #rules: Rule[];

  constructor(rules: readonly string[]) {
    this.#rules = rules.map(parseRule);
  }

  allows({ host, port }: HostPort): boolean {
    return this.#hostsOn(port).some((hosts) => hosts instanceof IpRanges && hosts.has(host));
  }

  allowsName({ host, port }: HostPort): boolean {
    return this.#hostsOn(port).includes(canonicalName(host));
  }

  mayAllowPort(port: number): boolean {
    return this.#hostsOn(port).some((hosts) => hosts instanceof IpRanges);
  }

  #hostsOn(port: number): Rule['hosts'][] {
    return this.#rules.filter(({ lowPort, highPort }) => port >= lowPort && port <= highPort).map(({ hosts }) => hosts);
  }
}

const canonicalName = (name: string): string => name.toLowerCase().replace(/\.$/, '');

function parseRule(text: string): Rule {
  const [, host = '', anyPort, low, high = low] = /^(.+):(?:(\*)|(\d+)(?:-(\d+))?)$/.exec(text.trim()) ?? [];
  const [lowPort, highPort] = anyPort ? [1, 65535] : [Number(low), Number(high)];
  if (!(lowPort <= highPort && highPort <= 65535)) {
    throw new UsageError('BAD_ALLOW_RULE', `"${text}" is not a rule`, { hint: 'write HOST:PORT or HOST:PORT-PORT' });
  }
  if (host === '*') return { hosts: new IpRanges(['0.0.0.0/0', '::/0']), lowPort, highPort };
  const isName = isValidHost(host) && !parseUnmappedIp(host);
  return { hosts: isName ? canonicalName(host) : new IpRanges([host.replace(/[[\]]/g, '')]), lowPort, highPort };
}

export interface AddressPolicy {
  /** Asked about IP addresses only, in their usual spelling and never IPv4-mapped. */
  allows(target: HostPort): boolean;
  /** True for a name that may be dialled wherever it resolves. */
  allowsName?(target: HostPort): boolean;
  /** False when no address could pass on this port, so that a stranger's name need not even be looked up. */
  mayAllowPort?(port: number): boolean;
}

/** Dials only what the policy allows. A name is resolved here, and the very address that was checked is dialled. */
export function restrictTo(policy: AddressPolicy, resolve: Resolver = systemResolver): Hop {
  return (below) => async (target, options) => {
    const [first, ...rest] = await allowedTargets(requireHostPort(target), policy, resolve);
    if (!first) throw forbidden(target);
    return raceAddresses(below, [first, ...rest], options, HEAD_START_MS);
  };
}

async function allowedTargets(target: HostPort, policy: AddressPolicy, resolve: Resolver): Promise<HostPort[]> {
  const { host, port } = target;
  if (!isValidHost(host)) return [];
  let addresses = [host];
  if (!parseUnmappedIp(host)) {
    if (policy.allowsName?.(target)) return [target];
    if (policy.mayAllowPort?.(port) === false) return [];
    addresses = await resolve(host).catch((cause: unknown) => Promise.reject(unreachable(target, cause)));
  }
  return addresses.flatMap((address) => {
    const ip = parseUnmappedIp(address);
    // The kernel takes the all-zero address to mean this machine.
    const candidate = ip?.some(Boolean) ? { host: formatIp(ip), port } : undefined;
    return candidate && policy.allows(candidate) ? [candidate] : [];
  });
}

function forbidden(target: Address): WayleaveError {
  return new WayleaveError('TARGET_FORBIDDEN', `${formatAddress(target)} is not on the allow-list`, { fault: 'peer' });
}
