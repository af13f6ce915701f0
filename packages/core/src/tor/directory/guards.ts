// The few relays that a client ever connects to (guard-spec 4).
import type { Fits } from './path-selection.ts';
import { chooseByWeight, type Random } from './path-weights.ts';
import { isUsable, type ListedRelay, type RelayList } from './relay-list.ts';

const [MINUTE_MS, DAY_MS] = [60_000, 86_400_000];
const PRIMARY_RETRY_MS = 10 * MINUTE_MS;
const OTHER_RETRY_MS = 60 * MINUTE_MS;

/** A consensus may set each of these. */
const DEFAULTS = {
  'guard-min-filtered-sample-size': 20,
  'guard-max-sample-size': 60,
  'guard-max-sample-threshold-percent': 20,
  'guard-n-primary-guards': 3,
  'guard-n-primary-guards-to-use': 1,
  'guard-lifetime-days': 120,
  'guard-confirmed-min-lifetime-days': 60,
  'guard-remove-unlisted-guards-after-days': 20,
};

const param = ({ consensus }: RelayList, name: keyof typeof DEFAULTS): number =>
  Math.max(consensus.params.get(name) ?? DEFAULTS[name], 1);

/** What is kept on disk. */
export interface Guard {
  readonly fingerprint: string;
  readonly sampledAt: number;
  /** When it first carried a circuit. */
  confirmedAt?: number | undefined;
  unlistedSince?: number | undefined;
}

/** A small sample, always tried in the same order, so that blocking guards cannot walk a client through the network. */
export class GuardSample {
  #guards: Guard[];
  readonly #random: Random;
  readonly #failedAt = new Map<string, number>();
  #workedAt = -Infinity;

  constructor(stored: readonly Guard[], random: Random) {
    this.#guards = stored.map((guard) => ({ ...guard }));
    this.#random = random;
  }

  get guards(): readonly Guard[] {
    return this.#guards;
  }

  /** Notes who is listed, drops the old, and samples more while too few are usable. */
  update(list: RelayList, now: number): void {
    const usable = list.consensus.relays.filter(isUsable);
    const flagged = usable.filter(({ flags }) => flags.has('Guard'));
    // A new private network has given no relay the flag yet.
    const eligible = new Set((flagged.length > 0 ? flagged : usable).map(({ fingerprint }) => fingerprint));
    for (const guard of this.#guards) {
      guard.unlistedSince = eligible.has(guard.fingerprint) ? undefined : (guard.unlistedSince ?? now);
    }
    const isOlder = (time: number, name: keyof typeof DEFAULTS): boolean => now - time > param(list, name) * DAY_MS;
    this.#guards = this.#guards.filter(({ sampledAt, confirmedAt = -Infinity, unlistedSince = now }) => {
      const isOld =
        isOlder(sampledAt, 'guard-lifetime-days') && isOlder(confirmedAt, 'guard-confirmed-min-lifetime-days');
      return !isOld && !isOlder(unlistedSince, 'guard-remove-unlisted-guards-after-days');
    });

    const least = param(list, 'guard-min-filtered-sample-size');
    const share = (eligible.size * param(list, 'guard-max-sample-threshold-percent')) / 100;
    const most = Math.max(least, Math.min(share, param(list, 'guard-max-sample-size')));
    for (const { fingerprint } of this.#guards) eligible.delete(fingerprint);
    // A sample of which none is listed would leave no way in until it has aged out.
    const mayGrow = (): boolean => this.#guards.length < most || this.#listed(list).length === 0;
    while (this.reachable(list, now).length < least && mayGrow()) {
      const candidates = [...list.relays.values()].filter(({ status }) => eligible.has(status.fingerprint));
      const fingerprint = chooseByWeight(list.consensus, 'guard', candidates, this.#random)?.status.fingerprint;
      if (fingerprint === undefined) break;
      eligible.delete(fingerprint);
      // Backdated, so that the file does not tell when the client ran and guards do not all expire together.
      const backMs = Math.floor((this.#random() * param(list, 'guard-lifetime-days') * DAY_MS) / 10);
      this.#guards.push({ fingerprint, sampledAt: now - backMs });
    }
  }

  /** The first that fits and is not known to be down. */
  choose(list: RelayList, fits: Fits, now: number): ListedRelay | undefined {
    const listed = this.#listed(list);
    // When all seem down, it is more likely our own network that was.
    if (this.reachable(list, now).length === 0) this.#failedAt.clear();
    const usable = this.reachable(list, now).filter(fits);
    const primaries = listed.slice(0, param(list, 'guard-n-primary-guards'));
    const inUse = usable
      .filter((relay) => primaries.includes(relay))
      .slice(0, param(list, 'guard-n-primary-guards-to-use'));
    return inUse[Math.floor(this.#random() * inUse.length)] ?? usable[0];
  }

  failed(fingerprint: string, now: number): void {
    this.#failedAt.set(fingerprint, now);
  }

  forgetFailures(): void {
    this.#failedAt.clear();
  }

  worked(fingerprint: string, now: number): void {
    // After a time with no success the network may have been away, so the guards before this one get another chance.
    if (now - this.#workedAt > PRIMARY_RETRY_MS) this.#failedAt.clear();
    this.#workedAt = now;
    this.#failedAt.delete(fingerprint);
    const guard = this.#guards.find((each) => each.fingerprint === fingerprint);
    if (guard) guard.confirmedAt ??= now;
  }

  #listed({ relays }: RelayList): ListedRelay[] {
    return this.#guards.flatMap((guard) => (guard.unlistedSince === undefined && relays.get(guard.fingerprint)) || []);
  }

  /** Those that are not known to be down, in order. */
  reachable(list: RelayList, now: number): ListedRelay[] {
    const primaries = param(list, 'guard-n-primary-guards');
    return this.#listed(list).filter(({ status }, index) => {
      const failedAt = this.#failedAt.get(status.fingerprint) ?? -Infinity;
      return now - failedAt >= (index < primaries ? PRIMARY_RETRY_MS : OTHER_RETRY_MS);
    });
  }
}
