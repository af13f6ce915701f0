import { randomUUID } from 'node:crypto';
import type { Clock, Timer } from '@wayleave/core';
import { JetRefusal } from '@wayleave/core/jet';
import type { Member, NameRecord, OfferedService } from './store/records.ts';
import { ignoreRefusal, keepRenewing, type Change, type Store } from './store/store.ts';

/** How long a name is kept for an owner whose link broke. */
const NAME_TTL_MS = 60_000;
const RENEWAL_INTERVAL_MS = NAME_TTL_MS / 4;

export interface LeaseSettings {
  store: Store;
  clock: Clock;
  self: Member | undefined;
}

/** One session's hold on a name. The name belongs to a key, and goes to that key's latest session. */
export class NameLease {
  readonly #name: string;
  readonly #record: NameRecord;
  readonly #settings: LeaseSettings;
  readonly #client: string;
  #renewal: Timer | undefined;

  constructor({ name, key, pass }: OfferedService, client: string, settings: LeaseSettings) {
    this.#client = client;
    this.#name = name;
    this.#record = { key, pass, session: randomUUID(), relay: settings.self };
    this.#settings = settings;
  }

  /** With `standBy`, a session of the same key is left alone. `onLost` hears of a takeover at another relay. */
  async acquire(standBy: boolean, onLost: (refusal: JetRefusal) => void): Promise<void> {
    await this.#write(!standBy);
    this.#renewal = keepRenewing(this.#settings.store, this.#settings.clock, RENEWAL_INTERVAL_MS, () => {
      this.#write(false).catch((error: unknown) =>
        error instanceof JetRefusal && error.status === 409 ? onLost(error) : ignoreRefusal(error),
      );
    });
  }

  /** The name is kept for a while, unless the owner said goodbye or has lost its right to it. */
  release(forGood: boolean): void {
    this.#renewal?.cancel();
    this.#renewal = undefined;
    const { key, pass, session } = this.#record;
    const change = (current: NameRecord | undefined): Change<NameRecord> => {
      if (current?.session !== session) return 'keep';
      return forGood ? 'delete' : { record: { key, pass }, ttlMs: NAME_TTL_MS };
    };
    this.#settings.store.update('name', this.#name, change).catch(ignoreRefusal);
  }

  #write(takeOver: boolean): Promise<unknown> {
    const record = this.#record;
    return this.#settings.store.update(
      'name',
      this.#name,
      (current = record) => {
        if (current.key !== record.key) throw new JetRefusal('JET_NAME_TAKEN');
        if (!takeOver && (current.session ?? record.session) !== record.session) throw new JetRefusal('JET_REPLACED');
        return { record, ttlMs: NAME_TTL_MS };
      },
      this.#client,
    );
  }
}
