// Which relays make a path (path-spec 2.2).
import type { HostPort } from '../../address.ts';
import { WayleaveError } from '../../errors.ts';
import { isPrivateIp } from '../../ip.ts';
import { chooseByWeight, type Position, type Random } from './path-weights.ts';
import { familyOf, type ListedRelay, type RelayList } from './relay-list.ts';

/** tor's LongLivedPorts, whose streams get relays that are Stable. */
const LONG_LIVED_PORTS = new Set([21, 22, 706, 1863, 5050, 5190, 5222, 5223, 6523, 6667, 6697, 8300]);
/** In a small network, one exit may leave no guard or middle where another does. */
const EXITS_TO_TRY = 8;

export type Fits = (relay: ListedRelay) => boolean;

export interface PathRequest {
  /** Without one, any exit will do. */
  target: HostPort | undefined;
  /** Gives the first hop among those that fit, or `bridge` for one that the consensus does not list. */
  entry: (fits: Fits) => ListedRelay | 'bridge' | undefined;
  /** Fingerprints of relays that are not to be middle or exit. */
  avoid?: ReadonlySet<string> | undefined;
  random: Random;
}

export interface Path {
  /** `undefined` behind a bridge. */
  guard: ListedRelay | undefined;
  middle: ListedRelay;
  exit: ListedRelay;
}

export const needsStable = (target: HostPort | undefined): boolean => LONG_LIVED_PORTS.has(target?.port ?? 0);

export function canExit({ status, exitsTo, exitsToIpv6 }: ListedRelay, target: HostPort | undefined): boolean {
  if (status.flags.has('BadExit') || status.flags.has('MiddleOnly')) return false;
  if (!target) return status.flags.has('Exit') || exitsTo(443) || exitsTo(80);
  return target.host.includes(':') ? exitsToIpv6(target.port) : exitsTo(target.port);
}

function claims(relay: ListedRelay, { status }: ListedRelay): boolean {
  const family = familyOf(relay);
  return family.size > 0 && (family.has(`$${status.fingerprint}`) || family.has(status.nickname.toUpperCase()));
}

function areFamily(a: ListedRelay, b: ListedRelay): boolean {
  if (a === b || (claims(a, b) && claims(b, a))) return true;
  return a.familyIds.size > 0 && [...a.familyIds].some((id) => b.familyIds.has(id));
}

function shareSubnet({ subnets: a }: ListedRelay, { subnets: b }: ListedRelay): boolean {
  return a[0] === b[0] || (a[1] !== undefined && a[1] === b[1]);
}

/** A network on private addresses often has one subnet for all. There, and only there, the subnet rule may give way. */
function apartFrom<T>(others: readonly ListedRelay[], choose: (fits: Fits) => T | undefined): T | undefined {
  const fits = (mayShare: Fits): Fits => {
    return (relay) =>
      others.every((other) => !areFamily(other, relay) && (!shareSubnet(other, relay) || mayShare(other)));
  };
  const isPrivate: Fits = ({ status }) => isPrivateIp(status.host);
  return choose(fits(() => false)) ?? (others.some(isPrivate) ? choose(fits(isPrivate)) : undefined);
}

/** The exit is chosen first, then the guard, then the middle. */
export function choosePath({ consensus, relays }: RelayList, { target, entry, avoid, random }: PathRequest): Path {
  const open = [...relays.values()].filter(({ status }) => !avoid?.has(status.fingerprint));
  const wanted = needsStable(target) ? ['Fast', 'Stable'] : ['Fast'];
  // As in tor, Fast and Stable are given up only when no candidate has them.
  const choose = (position: Position, candidates: readonly ListedRelay[]): ListedRelay | undefined => {
    const good = candidates.filter(({ status }) => wanted.every((flag) => status.flags.has(flag)));
    return chooseByWeight(consensus, position, good.length > 0 ? good : candidates, random);
  };

  let exits = open.filter((relay) => canExit(relay, target));
  if (exits.length === 0) {
    const message = target ? `no exit of the network allows port ${target.port}` : 'the network has no exit';
    throw new WayleaveError('TOR_NO_EXIT', message, { fault: 'network' });
  }
  for (let tries = 0, exit; tries < EXITS_TO_TRY && (exit = choose('exit', exits)); tries++) {
    const first = apartFrom([exit], entry);
    const guard = first === 'bridge' ? undefined : first;
    const ends = guard ? [guard, exit] : [exit];
    const middle = first && apartFrom(ends, (fits) => choose('middle', open.filter(fits)));
    if (middle) return { guard, middle, exit };
    exits = exits.toSpliced(exits.indexOf(exit), 1);
  }
  throw new WayleaveError('TOR_NO_PATH', 'the network has no three working relays that may share a path', {
    fault: 'network',
    hint: 'a path needs a guard, a middle and an exit of different families and subnets',
  });
}
