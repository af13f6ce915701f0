import type { Clock } from '@wayleave/core';
import { Refusal } from '@wayleave/core/rdg/internal';
import type { Monitor, Traffic } from '@wayleave/net';
import type { Policy } from './policy.ts';
import type { Tunnel, TunnelHost } from './tunnel.ts';

export const DEFAULT_MAX_TUNNELS_PER_USER = 100;

/** The tunnels of users who have logged in, and the policy that they are under. */
export class TunnelTable implements TunnelHost {
  policy: Policy;
  readonly clock: Clock;
  readonly #byUser = new Map<string, Set<Tunnel>>();
  readonly #finished: Traffic = { received: 0, sent: 0 };
  #created = 0;

  constructor(policy: Policy, clock: Clock, monitor: Monitor | undefined) {
    this.policy = policy;
    this.clock = clock;
    const total = (way: keyof Traffic) => () =>
      this.#all().reduce((sum, { traffic }) => sum + traffic[way], this.#finished[way]);
    monitor?.gauge('rdg_tunnels', 'Tunnels, open or opening', () => this.#all().length);
    monitor?.counter('rdg_tunnels_total', 'Tunnels created', () => this.#created);
    monitor?.counter('rdg_to_desktops_bytes_total', 'RDP bytes from clients to desktops', total('received'));
    monitor?.counter('rdg_from_desktops_bytes_total', 'RDP bytes from desktops to clients', total('sent'));
  }

  add(tunnel: Tunnel, user: string): number {
    const { maxTunnelsPerUser = DEFAULT_MAX_TUNNELS_PER_USER } = this.policy.rules;
    const tunnels = this.#byUser.get(user) ?? new Set();
    if (tunnels.size >= maxTunnelsPerUser) {
      const hint = 'raise --max-tunnels-per-user';
      throw new Refusal('RDG_TOO_MANY_TUNNELS', `the user has ${tunnels.size} tunnels already`, { hint });
    }
    this.#byUser.set(user, tunnels.add(tunnel));
    return (this.#created++ % 0xffff_ffff) + 1;
  }

  remove(tunnel: Tunnel, user: string): void {
    const tunnels = this.#byUser.get(user);
    if (!tunnels?.delete(tunnel)) return;
    if (tunnels.size === 0) this.#byUser.delete(user);
    this.#finished.received += tunnel.traffic.received;
    this.#finished.sent += tunnel.traffic.sent;
  }

  apply(policy: Policy): void {
    this.policy = policy;
    for (const tunnel of this.#all()) tunnel.review();
  }

  #all(): Tunnel[] {
    return [...this.#byUser.values()].flatMap((tunnels) => [...tunnels]);
  }
}
