import { every, type Clock, type Timer } from '@wayleave/core';
import { JetRefusal } from '@wayleave/core/jet';
import type { Records } from './records.ts';

/** What to make of a record: another one that lasts so long, nothing, or what it is already. */
export type Change<T> = { record: T; ttlMs: number } | 'delete' | 'keep';

/** Records that expire. A failure is a `JetRefusal`, so that the peer hears why. */
export interface Store {
  /** It has taken a write lately. */
  readonly available: boolean;
  /** Called when the store is back after a break, in which it may have lost everything. */
  readonly recoveryListeners: Set<() => void>;
  read<Kind extends keyof Records>(kind: Kind, key: string): Promise<Records[Kind] | undefined>;
  /**
   * Atomic. `change` may be asked more than once, and may throw. Resolves with the record as it then is. In memory, a
   * new record counts towards the share of `client`.
   */
  update<Kind extends keyof Records>(
    kind: Kind,
    key: string,
    change: (current: Records[Kind] | undefined) => Change<Records[Kind]>,
    client?: string,
  ): Promise<Records[Kind] | undefined>;
  close(): Promise<void>;
}

/** Calls `renew` at each interval, and at once when the store is back. */
export function keepRenewing(store: Store, clock: Clock, intervalMs: number, renew: () => void): Timer {
  const timer = every(clock, intervalMs, renew);
  store.recoveryListeners.add(renew);
  return {
    cancel() {
      timer.cancel();
      store.recoveryListeners.delete(renew);
    },
  };
}

/** For a write that nobody waits for. The store logs its own errors, and a lost record expires or is renewed. */
export function ignoreRefusal(error: unknown): void {
  if (!(error instanceof JetRefusal)) throw error;
}
