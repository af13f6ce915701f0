import { startHaproxy } from '@wayleave/e2e/peers/haproxy';
import { start, type Role } from '@wayleave/e2e/role';
import { freePort } from '@wayleave/testkit';
import { pidOf } from './processes.ts';

/** Whatever carries clients from a port to the load's service. */
export interface Relay {
  port: number;
  /** The processes whose CPU time is its cost. */
  pids: number[];
}

/** Sets up a relay to the service at `HOST:PORT`. */
export type StartRelay = (service: string) => Promise<Relay>;

export type PumpPath = 'splice' | 'copy';

/** A role that is known to run on that path, so that a missing addon cannot pass unnoticed. */
export async function startOnPath(path: PumpPath, args: readonly string[]): Promise<Role> {
  const role = await start(args, { env: { WAYLEAVE_SPLICE: path === 'splice' ? '1' : '0' } });
  const { pump } = await role.logged(/^ready$/);
  if (pump !== path) throw new Error(`${args[0]} pumps by ${String(pump)}, not by ${path}: is the addon built?`);
  return role;
}

/** Clients enter at the first role. */
export function relayOf(entry: Role, ...others: readonly Role[]): Relay {
  return { port: entry.address().port, pids: [entry, ...others].map(pidOf) };
}

export function proxyproto(path: PumpPath): StartRelay {
  return async (service) => relayOf(await startOnPath(path, ['proxyproto', '--listen', '0', '--to', service]));
}

const HAPROXY_SETTINGS = {
  defaults: { global: [], proxy: [] },
  /** The fastest for bulk. */
  tuned: {
    global: ['tune.pipesize 1048576', 'maxpipes 200'],
    proxy: ['option splice-request', 'option splice-response'],
  },
  /** The fastest for short connections: each saves a packet. */
  smart: { global: [], proxy: ['option tcp-smart-accept', 'option tcp-smart-connect'] },
} satisfies Record<string, { global: string[]; proxy: string[] }>;

export function haproxy(settings: keyof typeof HAPROXY_SETTINGS): StartRelay {
  const { global, proxy } = HAPROXY_SETTINGS[settings];
  return async (service) => {
    const port = await freePort();
    const listen = ['listen relay', 'no log', `bind 127.0.0.1:${port}`, ...proxy, `server service ${service}`];
    const program = await startHaproxy(['global', ...global, ...listen].join('\n'), 9000);
    return { port, pids: [pidOf(program)] };
  };
}

/** One relay after another, the nearest to the client first. */
export function chain(...hops: readonly StartRelay[]): StartRelay {
  return async (service) => {
    const relays: Relay[] = [];
    for (const hop of hops.toReversed()) relays.unshift(await hop(relays[0] ? `127.0.0.1:${relays[0].port}` : service));
    return { port: relays[0]?.port ?? 0, pids: relays.flatMap(({ pids }) => pids) };
  };
}
