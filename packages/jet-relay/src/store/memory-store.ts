import type { Clock, Timer } from '@wayleave/core';
import { JetRefusal } from '@wayleave/core/jet';
import type { Records } from './records.ts';
import type { Change, Store } from './store.ts';

type Tables = { [Kind in keyof Records]: Map<string, { record: Records[Kind]; expiry: Timer }> };

/** The store of a relay that runs alone. */
export class MemoryStore implements Store {
  readonly available = true;
  readonly recoveryListeners = new Set<() => void>();
  readonly #tables: Tables = { association: new Map(), name: new Map(), token: new Map() };
  readonly #clock: Clock;
  #capacity: number;

  /** `capacity` is for each kind of record. */
  constructor(clock: Clock, capacity: number) {
    this.#clock = clock;
    this.#capacity = capacity;
  }

  count(kind: keyof Records): number {
    return this.#tables[kind].size;
  }

  async read<Kind extends keyof Records>(kind: Kind, key: string): Promise<Records[Kind] | undefined> {
    return this.#tables[kind].get(key)?.record;
  }

  async update<Kind extends keyof Records>(
    kind: Kind,
    key: string,
    change: (current: Records[Kind] | undefined) => Change<Records[Kind]>,
  ): Promise<Records[Kind] | undefined> {
    const table = this.#tables[kind];
    const current = table.get(key);
    const next = change(current?.record);
    if (next === 'keep') return current?.record;
    current?.expiry.cancel();
    if (next === 'delete') return void table.delete(key);
    if (!current && table.size >= this.#capacity) throw new JetRefusal('JET_BUSY', `the ${kind} table is full`);
    table.set(key, { record: next.record, expiry: this.#clock.after(next.ttlMs, () => table.delete(key)) });
    return next.record;
  }

  async close(): Promise<void> {
    this.#capacity = 0;
    for (const table of Object.values(this.#tables)) {
      for (const { expiry } of table.values()) expiry.cancel();
      table.clear();
    }
  }
}
