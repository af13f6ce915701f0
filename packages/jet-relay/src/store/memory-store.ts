import type { Clock, Timer } from '@wayleave/core';
import { JetRefusal } from '@wayleave/core/jet';
import { Shares, type Release } from '@wayleave/net/internal';
import type { Records } from './records.ts';
import type { Change, Store } from './store.ts';

class Table<T> {
  readonly rows = new Map<string, { record: T; expiry: Timer; release: Release }>();
  readonly shares = new Shares<string>();

  delete(key: string): void {
    const row = this.rows.get(key);
    row?.expiry.cancel();
    row?.release();
    this.rows.delete(key);
  }
}

type Tables = { [Kind in keyof Records]: Table<Records[Kind]> };

/**
 * The store of a relay that runs alone. It displaces no record, since a forgotten token would work again and a
 * forgotten name could be taken. A nearly full table refuses the clients that hold most instead.
 */
export class MemoryStore implements Store {
  readonly available = true;
  readonly recoveryListeners = new Set<() => void>();
  readonly #tables: Tables = { association: new Table(), name: new Table(), token: new Table() };
  readonly #clock: Clock;
  #capacity: number;

  /** `capacity` is for each kind of record. */
  constructor(clock: Clock, capacity: number) {
    this.#clock = clock;
    this.#capacity = capacity;
  }

  count(kind: keyof Records): number {
    return this.#tables[kind].rows.size;
  }

  async read<Kind extends keyof Records>(kind: Kind, key: string): Promise<Records[Kind] | undefined> {
    return this.#tables[kind].rows.get(key)?.record;
  }

  async update<Kind extends keyof Records>(
    kind: Kind,
    key: string,
    change: (current: Records[Kind] | undefined) => Change<Records[Kind]>,
    client = '',
  ): Promise<Records[Kind] | undefined> {
    const table = this.#tables[kind];
    const current = table.rows.get(key);
    const next = change(current?.record);
    if (next === 'keep') return current?.record;
    if (next === 'delete') {
      table.delete(key);
      return undefined;
    }
    if (!current && !table.shares.hasRoomFor(client, this.#capacity)) {
      throw new JetRefusal('JET_BUSY', `the ${kind} table has no more room for this client`);
    }
    current?.expiry.cancel();
    const expiry = this.#clock.after(next.ttlMs, () => table.delete(key));
    table.rows.set(key, { record: next.record, expiry, release: current?.release ?? table.shares.add(client, key) });
    return next.record;
  }

  async close(): Promise<void> {
    this.#capacity = 0;
    for (const table of Object.values(this.#tables)) for (const key of table.rows.keys()) table.delete(key);
  }
}
