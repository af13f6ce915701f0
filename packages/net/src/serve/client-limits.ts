import { WayleaveError, type Clock } from '@wayleave/core';

export interface ClientLimitOptions {
  /** Connections that one client may have open. A client is an IPv4 address or an IPv6 /64. By default, any number. */
  maxPerClient?: number | undefined;
  /** Connections that one client may open in a second. By default, any number. */
  maxRatePerClient?: number | undefined;
}

/** What an operator allows one client, however idle the server is. */
export class ClientLimits {
  readonly #maxOpen: number;
  readonly #maxRate: number | undefined;
  readonly #clock: Clock;
  readonly #arrivals = new Map<string, number>();
  #secondEndsAt = -Infinity;

  constructor(options: ClientLimitOptions, clock: Clock) {
    this.#maxOpen = options.maxPerClient ?? Infinity;
    this.#maxRate = options.maxRatePerClient;
    this.#clock = clock;
  }

  /** The reason to refuse a client that has so many open, if there is one. */
  overOpen(open: number): Error | undefined {
    if (open < this.#maxOpen) return undefined;
    return refused('CLIENT_LIMIT', `has ${this.#maxOpen} connections open`, '--max-per-client');
  }

  /** Counts a new connection, or gives the reason to refuse it. */
  overRate(client: string): Error | undefined {
    if (this.#maxRate === undefined) return undefined;
    const now = this.#clock.now();
    if (now >= this.#secondEndsAt) {
      this.#arrivals.clear();
      this.#secondEndsAt = now + 1000;
    }
    const arrivals = this.#arrivals.get(client) ?? 0;
    if (arrivals >= this.#maxRate) {
      return refused('CLIENT_RATE', `opened ${arrivals} connections in a second`, '--max-rate-per-client');
    }
    this.#arrivals.set(client, arrivals + 1);
    return undefined;
  }
}

function refused(code: string, what: string, flag: string): WayleaveError {
  const hint = `raise ${flag}; if this client is your load balancer, name it in --accept-proxy or --trust-front`;
  return new WayleaveError(code, `refused: this client ${what}`, { fault: 'peer', hint });
}
