import type { Clock } from '@wayleave/core';
import { clientOf, Shares, type Release } from '@wayleave/net/internal';

export const FAILURE_PERIOD_MS = 60_000;
const MAX_PER_USER = 10;
const MAX_PER_ADDRESS = 100;
const MAX_ROWS = 20_000;

interface Row {
  count: number;
  until: number;
  release: Release;
}

/** Counts failed logins by address, and by user at each address, so that one typist does not lock out an office. */
export class FailureLimiter {
  readonly #clock: Clock;
  readonly #rows = new Map<string, Row>();
  readonly #shares = new Shares<string>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  blocks(address: string, user: string): boolean {
    return rowsFor(networkOf(address), user).some(([key, limit]) => (this.#live(key)?.count ?? 0) >= limit);
  }

  failed(address: string, user: string): void {
    // Rows are in order of age.
    for (const key of this.#rows.keys()) if (this.#live(key)) break;
    const network = networkOf(address);
    for (const [key] of rowsFor(network, user)) (this.#live(key) ?? this.#add(key, network)).count++;
    while (this.#rows.size > MAX_ROWS) {
      // The network that tried most names gives up its newest row, so that it cannot flush the counts of others.
      const [oldest = ''] = this.#rows.keys();
      this.#forget(this.#shares.toDisplace(network, undefined, 0) ?? oldest);
    }
  }

  #add(key: string, network: string): Row {
    const row = { count: 0, until: this.#clock.now() + FAILURE_PERIOD_MS, release: this.#shares.add(network, key) };
    this.#rows.set(key, row);
    return row;
  }

  #live(key: string): Row | undefined {
    if ((this.#rows.get(key)?.until ?? Infinity) <= this.#clock.now()) this.#forget(key);
    return this.#rows.get(key);
  }

  #forget(key: string): void {
    this.#rows.get(key)?.release();
    this.#rows.delete(key);
  }
}

const networkOf = (host: string): string => clientOf({ remote: { host, port: 0 } });

function rowsFor(network: string, user: string): [key: string, limit: number][] {
  return [
    [network, MAX_PER_ADDRESS],
    [`${network} ${Buffer.from(user).toString('base64', 0, 128)}`, MAX_PER_USER],
  ];
}
