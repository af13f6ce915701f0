import { setMaxListeners } from 'node:events';
import { toError, WayleaveError, type Clock, type Timer } from '@wayleave/core';
import { JetRefusal } from '@wayleave/core/jet';
import { closeWith, type Connection } from '@wayleave/net';

/** The least that slower candidates get once one works. A firewall that drops packets never answers at all. */
const MIN_GRACE_MS = 250;
const TOO_SLOW = new WayleaveError('JET_CANDIDATE_SLOW', 'another candidate was chosen', { fault: 'network' });

type Test<T> = (signal: AbortSignal) => Promise<T>;

/** Candidates under test at the same time (section 2.3.1.2). Those that finish too late are closed. */
export class ParallelTests<T extends { connection: Connection }> {
  /** Once the first test of the list to succeed is known, or the grace is over. */
  readonly best: Promise<T>;
  /** Those that work, in the order given, once all are known or the grace is over. */
  readonly usable: Promise<T[]>;
  readonly #outcomes: (T | Error | undefined)[];
  readonly #aborter = new AbortController();
  readonly #clock: Clock;
  readonly #startedAt: number;
  #grace: Timer | undefined;
  #settleBest: (outcome: T | Error) => void = () => {};
  #settleUsable: (usable: T[]) => void = () => {};

  constructor(tests: readonly Test<T>[], clock: Clock, signal: AbortSignal | undefined) {
    this.#clock = clock;
    this.#startedAt = clock.now();
    setMaxListeners(0, this.#aborter.signal);
    this.#outcomes = tests.map(() => undefined);
    this.best = new Promise((resolve, reject) => {
      this.#settleBest = (outcome) => (outcome instanceof Error ? reject(outcome) : resolve(outcome));
    });
    this.best.catch(() => {});
    this.usable = new Promise((resolve) => (this.#settleUsable = resolve));

    const giveUp = (): void => this.#conclude(toError(signal?.reason));
    signal?.addEventListener('abort', giveUp, { once: true });
    void this.usable.then(() => signal?.removeEventListener('abort', giveUp));
    if (signal?.aborted) giveUp();
    else if (tests.length === 0) this.#conclude();
    else tests.forEach((test, index) => void this.#run(test, index));
  }

  async #run(test: Test<T>, index: number): Promise<void> {
    const outcome = await test(this.#aborter.signal).catch(toError);
    if (this.#aborter.signal.aborted) return outcome instanceof Error ? undefined : closeWith(outcome.connection);
    this.#outcomes[index] = outcome;
    if (!this.#outcomes.includes(undefined)) return this.#conclude();
    const leader = this.#outcomes.find((each) => !(each instanceof Error));
    if (leader) this.#settleBest(leader);
    if (outcome instanceof Error) return;
    const graceMs = Math.max(MIN_GRACE_MS, 2 * (this.#clock.now() - this.#startedAt));
    this.#grace ??= this.#clock.after(graceMs, () => this.#conclude());
  }

  #conclude(reason?: Error): void {
    this.#grace?.cancel();
    this.#aborter.abort(reason ?? TOO_SLOW);
    const usable = this.#outcomes.filter((each): each is T => each !== undefined && !(each instanceof Error));
    // The last candidate is the one most like the signalling that did get through, so its failure says the most.
    this.#settleBest(reason ?? usable[0] ?? this.#outcomes.at(-1) ?? new JetRefusal('JET_NO_CANDIDATE'));
    this.#settleUsable(usable);
  }
}
