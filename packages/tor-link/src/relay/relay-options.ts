import { UsageError, type Address, type HostPort } from '@wayleave/core';
import { parseTorNetwork } from '@wayleave/core/tor/internal';
import type { Dialer, Resolver, ServerOptions } from '@wayleave/net';
import { DAY_MS } from '../keys/key-file.ts';
import { checkAdvertised, visibleInterfaceAddresses } from './advertised-addresses.ts';
import { ExitRules } from './exit-rules.ts';

export const RELAY_DEFAULTS = {
  nickname: 'Unnamed',
  maxCircuits: 20_000,
  maxMemoryBytes: 256 * 2 ** 20,
  onionKeyLifetimeMs: 28 * DAY_MS,
  // A hop is a text that people keep, and nothing tells its holder of a new key. An old key opens no past traffic.
  onionKeyGraceMs: 365 * DAY_MS,
};

/** 1.1 */
const MIN_GRACE_MS = 7 * DAY_MS;

export interface ExitSettings {
  /** `HOST:PORT` rules, as in every allow-list. */
  exitAllow?: readonly string[] | undefined;
  /** Rules as tor writes them. They are tried first. */
  exitPolicy?: readonly string[] | undefined;
}

export interface TorRelayOptions extends Omit<ServerOptions, 'tls' | 'hideAddresses'>, ExitSettings {
  /** Where the keys are kept. Without it, the relay has a new identity each time. */
  stateDir?: string | undefined;
  /** Where others reach it, if not where it listens. A port of 0 stands for the listener's. */
  addresses?: readonly HostPort[] | undefined;
  /** For links, and for requests to the directory. By default, TCP. */
  dial?: Dialer | undefined;
  /** For the streams that exit here. By default, `dial`. */
  exitDial?: Dialer | undefined;
  resolve?: Resolver | undefined;
  /** Gives the names of an IP address. */
  reverse?: Resolver | undefined;
  /** By default, only a relay that has nothing but private addresses extends circuits to such addresses. */
  extendPrivate?: boolean | undefined;
  /** Bytes a second on all links together, in each direction. */
  rate?: number | undefined;
  /** By default, one second's worth. */
  burst?: number | undefined;
  maxCircuits?: number | undefined;
  /** Of queued cells and stream data. */
  maxMemoryBytes?: number | undefined;
  /** 0 keeps one onion key for good. */
  onionKeyLifetimeMs?: number | undefined;
  /** How long a replaced onion key is still accepted. */
  onionKeyGraceMs?: number | undefined;
  nickname?: string | undefined;
  contact?: string | undefined;
  /** The `DirAuthority` lines of a torrc. The relay publishes itself to that network, and caches its directory. */
  torNetwork?: string | undefined;
  /** The DirPorts to upload the descriptor to. */
  authorities?: readonly HostPort[] | undefined;
  /** A DirPort that answers directory requests for us, as a bridge needs. */
  dirCache?: Address | undefined;
  /** The `params` of the network's consensus, which tune congestion control and rate limits. By default, none. */
  consensusParams?: (() => ReadonlyMap<string, number>) | undefined;
  /** Also speaks what tor has dropped: link versions 1 and 2, AUTH0001, TAP, CREATE and EXTEND. */
  legacy?: boolean | undefined;
}

export function exitRulesOf(settings: ExitSettings, advertised: readonly HostPort[] = []): ExitRules {
  const own = { advertised: advertised.map(({ host }) => host), unlisted: visibleInterfaceAddresses() };
  return new ExitRules(settings.exitPolicy ?? [], settings.exitAllow ?? [], own);
}

/** Throws a `UsageError` for whatever is wrong apart from the listeners. */
export function checkRelayOptions(options: TorRelayOptions): void {
  const { nickname = RELAY_DEFAULTS.nickname, onionKeyGraceMs = MIN_GRACE_MS, rate, burst } = options;
  const refuse = (problem: string, hint: string): never => {
    throw new UsageError('BAD_VALUE', problem, { hint });
  };
  exitRulesOf(options);
  if (options.torNetwork !== undefined) {
    parseTorNetwork(options.torNetwork);
    if (options.dirCache) refuse('a relay in a network has a directory cache of its own', 'leave --dir-cache out');
  }
  checkAdvertised(options.addresses ?? []);
  if (!/^[a-z\d]{1,19}$/i.test(nickname)) refuse(`"${nickname}" is not a nickname`, 'use up to 19 letters and digits');
  if (onionKeyGraceMs < MIN_GRACE_MS) refuse('old onion keys must stay valid for a week', 'give a grace of 7d or more');
  if (burst !== undefined && !(rate && burst > 0)) refuse('a burst needs a rate, and both a size', 'give --rate too');
}
