import { isValidHost, parseUnmappedIp, type HostPort } from '@wayleave/core';
import { ExitPolicy } from '@wayleave/core/tor';
import { AllowList, type AddressPolicy } from '@wayleave/net';

/** The IP addresses of the relay's machine. A service there may trust whatever comes from the machine itself. */
export interface OwnAddresses {
  advertised: readonly string[];
  /** Closed like the others, but the descriptor does not give them away. */
  unlisted: readonly string[];
}

/** Where a relay exits to: the tor-style policy decides first, then the allow-list, and otherwise nowhere. */
export class ExitRules implements AddressPolicy {
  readonly #policy: ExitPolicy;
  readonly #allowList: AllowList;
  /** Both in one, as far as tor's notation goes: it has no names. */
  readonly #combined: ExitPolicy;

  constructor(policy: readonly string[], allow: readonly string[], own: OwnAddresses) {
    this.#policy = new ExitPolicy(policy, [...own.advertised, ...own.unlisted]);
    this.#allowList = new AllowList(allow);
    this.#combined = new ExitPolicy([...policy, ...allow.flatMap(asPolicyRules)], own.advertised);
  }

  allows(target: HostPort): boolean {
    return this.#policy.verdict(target) ?? this.#allowList.allows(target);
  }

  allowsName(target: HostPort): boolean {
    return this.#allowList.allowsName(target);
  }

  mayAllowPort(port: number): boolean {
    return this.#combined.mayAccept({ port });
  }

  /** Whether we exit to this IP address, or to any, on some port. A lookup tells of no other. */
  mayReach(host?: string): boolean {
    return this.#combined.mayAccept({ host });
  }

  descriptorLines(): string[] {
    return this.#combined.descriptorLines();
  }
}

function asPolicyRules(rule: string): string[] {
  const [, host = '', ports] = /^(.+):([^:]+)$/.exec(rule.trim()) ?? [];
  if (host === '*') return [`accept 0.0.0.0/0:${ports}`, `accept [::]/0:${ports}`];
  if (isValidHost(host) && !parseUnmappedIp(host)) return [];
  return [`accept ${host.replace(/[[\]]/g, '').replace(/^[^/]*:[^/]*/, '[$&]')}:${ports}`];
}
