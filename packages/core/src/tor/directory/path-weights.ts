// How likely a relay is to be chosen for each place in a path (path-spec 2.2).
import type { Consensus } from './consensus.ts';
import { isUsable, type ListedRelay, type RelayList } from './relay-list.ts';
import type { RelayStatus } from './relay-status.ts';

export type Position = 'guard' | 'middle' | 'exit';

/** Gives a number from 0 up to 1, as `Math.random` does. */
export type Random = () => number;

const WEIGHT_SCALE = 10_000;
const LETTERS = { guard: 'g', middle: 'm', exit: 'e' };
const POSITIONS = ['guard', 'middle', 'exit'] as const;

function weigher({ weights }: Consensus, position: Position): (status: RelayStatus) => number {
  const factorFor = (kind: string): number => {
    if (weights.size === 0) return WEIGHT_SCALE;
    return Math.max(weights.get(`W${LETTERS[position]}${kind}`) ?? 0, 0);
  };
  const [both, guard, exit, neither] = [factorFor('d'), factorFor('g'), factorFor('e'), factorFor('m')];
  return ({ flags, bandwidth }) => {
    const isExit = flags.has('Exit') && !flags.has('BadExit');
    if (flags.has('Guard')) return bandwidth * (isExit ? both : guard);
    return bandwidth * (isExit ? exit : neither);
  };
}

/** Where none has any weight, as in a new network, all are equally likely. */
export function chooseByWeight(
  consensus: Consensus,
  position: Position,
  candidates: readonly ListedRelay[],
  random: Random,
): ListedRelay | undefined {
  const weigh = weigher(consensus, position);
  let total = 0;
  const upTo = candidates.map(({ status }) => (total += weigh(status)));
  if (total === 0) return candidates[Math.floor(random() * candidates.length)];
  const point = random() * total;
  return candidates[upTo.findIndex((sum) => sum > point)];
}

/** The share of all paths that the microdescriptors at hand allow. A cache that withholds some could steer a client. */
export function shareOfPaths({ consensus, relays }: RelayList): number {
  const usable = consensus.relays.filter(isUsable);
  let share = 1;
  for (const position of POSITIONS) {
    const flag = { guard: 'Guard', middle: 'Valid', exit: 'Exit' }[position];
    const flagged = usable.filter(({ flags }) => flags.has(flag));
    const weigh = weigher(consensus, position);
    let [known, all] = [0, 0];
    for (const status of flagged.length > 0 ? flagged : usable) {
      const weight = Math.max(weigh(status), 1);
      all += weight;
      if (relays.has(status.fingerprint)) known += weight;
    }
    share *= all === 0 ? 0 : known / all;
  }
  return share;
}
