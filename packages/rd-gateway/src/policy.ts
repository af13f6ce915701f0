import { formatAddress, parseHostPort, type Address, type HostPort } from '@wayleave/core';
import { Refusal, type ChannelRequest, type ClientRules } from '@wayleave/core/rdg/internal';
import { AllowList, dialTcp, NO_TARGET, requireHostPort, restrictTo } from '@wayleave/net';
import type { Dialer, Resolver } from '@wayleave/net';
import type { Users } from '@wayleave/rpch-channel';
import { checkTokenKey } from './tokens.ts';

export const RDP_PORT = 3389;

export interface Desktop {
  /** Leave it out when `dial` ends at a place of its own choosing, as a `jet://` link does. */
  target?: Address | undefined;
  /** A route's `dial`. By default the gateway's own. */
  dial?: Dialer | undefined;
  /** Who may reach it. By default, everyone who logs in. */
  users?: readonly string[] | undefined;
}

/** All that can change while the gateway runs. */
export interface GatewayRules {
  /** Who may log in with a password. */
  users?: Users | undefined;
  /** A token signed with any of these is a login. */
  tokenKeys?: readonly string[] | undefined;
  /** By the name that people type, in any case. */
  desktops?: Readonly<Record<string, Desktop>> | undefined;
  /** Plain hosts that everyone who logs in may reach: `HOST:PORT` or `CIDR:PORT-PORT`. */
  allow?: readonly string[] | undefined;
  /** Ends a tunnel after this long without a byte. 0, the default, never does. */
  idleTimeoutMs?: number | undefined;
  /** Ends a tunnel after this long. 0, the default, never does. */
  sessionTimeoutMs?: number | undefined;
  /** By default 100. */
  maxTunnelsPerUser?: number | undefined;
  /** False tells clients not to share their clipboard. */
  clipboard?: boolean | undefined;
  /** False tells clients not to share their drives. */
  drives?: boolean | undefined;
}

/** Someone who has logged in. */
export interface Identity {
  user: string;
  /** The one desktop that a token opens. */
  desktop?: string | undefined;
  /** False once the password or the key that let them in is gone. */
  holdsUnder(rules: GatewayRules): boolean;
}

export interface Destination {
  name: string;
  dial: Dialer;
  target: Address;
  isOpenUnder(policy: Policy): boolean;
}

const canonical = (name: string): string => name.toLowerCase().replace(/\.$/, '');
const placeOf = ({ target = NO_TARGET }: Desktop): string => formatAddress(target);

/** Who may go where, under one set of rules. */
export class Policy {
  readonly rules: GatewayRules;
  readonly #desktops: Map<string, Desktop>;
  readonly #allowed: AllowList;
  readonly #dial: Dialer;
  readonly #resolve: Resolver | undefined;

  constructor(rules: GatewayRules, onward: { dial?: Dialer | undefined; resolve?: Resolver | undefined }) {
    rules.tokenKeys?.forEach(checkTokenKey);
    this.rules = rules;
    this.#desktops = new Map(Object.entries(rules.desktops ?? {}).map(([name, each]) => [canonical(name), each]));
    this.#allowed = new AllowList(rules.allow ?? []);
    this.#dial = onward.dial ?? dialTcp;
    this.#resolve = onward.resolve;
  }

  get clientRules(): ClientRules {
    const { clipboard = true, drives = true, idleTimeoutMs = 0 } = this.rules;
    return { clipboard, drives, idleMinutes: Math.ceil(idleTimeoutMs / 60_000) };
  }

  /** A desktop's name comes before `allow`, and its port is whatever its route says. */
  destinationOf({ names, port }: ChannelRequest, who: Identity): Destination {
    const asked = names.map(canonical);
    const name = asked.find((each) => this.#desktops.has(each));
    const desktop = name === undefined ? undefined : this.#desktopFor(name, who);
    if (name !== undefined && desktop) {
      const isOpenUnder = (policy: Policy): boolean => {
        const now = policy.#desktopFor(name, who);
        return now !== undefined && now.dial === desktop.dial && placeOf(now) === placeOf(desktop);
      };
      return { name, dial: desktop.dial ?? this.#dial, target: desktop.target ?? NO_TARGET, isOpenUnder };
    }
    const target = { host: asked[0] ?? '', port };
    if (name === undefined && tokenOpens(who, target)) return this.#plainHost(target);
    throw new Refusal('RDG_DESKTOP_FORBIDDEN', 'the user may not reach this desktop');
  }

  #desktopFor(name: string, who: Identity): Desktop | undefined {
    const desktop = this.#desktops.get(name);
    const isListed = desktop?.users?.some((user) => user.toLowerCase() === who.user) ?? true;
    return isListed && tokenNames(who, name) ? desktop : undefined;
  }

  #plainHost(target: HostPort): Destination {
    let reached: HostPort | undefined;
    const noting: Dialer = async (address, options) => {
      const connection = await this.#dial(address, options);
      reached ??= requireHostPort(address);
      return connection;
    };
    return {
      name: formatAddress(target),
      dial: restrictTo(this.#allowed, this.#resolve)(noting),
      target,
      isOpenUnder: (policy) => !reached || policy.#allowed.allowsName(reached) || policy.#allowed.allows(reached),
    };
  }
}

function tokenNames({ desktop }: Identity, name: string): boolean {
  return desktop === undefined || canonical(desktop) === name || tokenPlace(desktop)?.host === name;
}

function tokenOpens({ desktop }: Identity, target: HostPort): boolean {
  if (desktop === undefined) return true;
  const place = tokenPlace(desktop);
  return place?.host === target.host && place.port === target.port;
}

function tokenPlace(desktop: string): HostPort | undefined {
  try {
    const { host, port } = parseHostPort(desktop, RDP_PORT);
    return { host: canonical(host), port };
  } catch {
    return undefined;
  }
}
