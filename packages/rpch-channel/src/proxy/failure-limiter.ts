import { parseUnmappedIp, type Clock } from '@wayleave/core';

export const FAILURE_PERIOD_MS = 60_000;
const MAX_PER_USER = 10;
const MAX_PER_ADDRESS = 100;
const MAX_ROWS = 20_000;

/** Counts failed logins by address, and by user at each address, so that one typist does not lock out an office. */
export class FailureLimiter {
  readonly #clock: Clock;
  readonly #rows = new Map<string, { count: number; until: number }>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  blocks(address: string, user: string): boolean {
    return rowsFor(address, user).some(([key, limit]) => (this.#live(key)?.count ?? 0) >= limit);
  }

  failed(address: string, user: string): void {
    for (const [key] of rowsFor(address, user)) {
      const row = this.#live(key) ?? { count: 0, until: this.#clock.now() + FAILURE_PERIOD_MS };
      row.count++;
      this.#rows.set(key, row);
    }
    // Rows are in order of age.
    for (const key of this.#rows.keys()) {
      if (this.#rows.size <= MAX_ROWS && this.#live(key)) break;
      this.#rows.delete(key);
    }
  }

  #live(key: string): { count: number; until: number } | undefined {
    if ((this.#rows.get(key)?.until ?? Infinity) <= this.#clock.now()) this.#rows.delete(key);
    return this.#rows.get(key);
  }
}

function rowsFor(address: string, user: string): [key: string, limit: number][] {
  // One IPv6 subscriber has a whole /64.
  const network = parseUnmappedIp(address)?.toString('hex', 0, 8) ?? '';
  return [
    [network, MAX_PER_ADDRESS],
    [`${network} ${Buffer.from(user).toString('base64', 0, 128)}`, MAX_PER_USER],
  ];
}
