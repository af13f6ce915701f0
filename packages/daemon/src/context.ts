import { UsageError } from '@wayleave/core';
import { createRoute, dialTcp, Monitor, proxyFromEnvironment, sendProxy, systemClock } from '@wayleave/net';
import type { Dialer, Logger, Route, TlsServerOptions } from '@wayleave/net';
import type { Invocation } from './command.ts';
import type { DaemonContext } from './daemon.ts';
import type { frontOptions } from './front-options.ts';
import { HealthRecord } from './health.ts';
import type { Values } from './options/option.ts';
import type { daemonOptions, dialOptions, forwardOptions, tlsOptions } from './shared-options.ts';
import { defaultStatePath, StateFolder } from './state-folder.ts';
import type { workerOptions } from './workers/options.ts';

export type SharedValues = Values<typeof daemonOptions> &
  Partial<Values<typeof frontOptions>> &
  Partial<Values<typeof tlsOptions & typeof dialOptions & typeof forwardOptions & typeof workerOptions>>;

export interface OwnedContext extends DaemonContext {
  health: HealthRecord;
  replaceCertificate(tls: TlsServerOptions | undefined): void;
  closeRoutes(): void;
}

export function certificateOf({ tlsCert: cert, tlsKey: key }: SharedValues): TlsServerOptions | undefined {
  if (cert !== undefined && key !== undefined) return { cert, key };
  if (cert === undefined && key === undefined) return undefined;
  throw new UsageError('TLS_NO_CERTIFICATE', '--tls-cert and --tls-key go together', { hint: 'give both' });
}

export async function createContext(
  role: { name: string; dials?: string | undefined },
  values: SharedValues,
  { env, hopKinds }: Invocation,
  log: Logger,
): Promise<OwnedContext> {
  const { via = [], ca, acceptProxy: trusted, sendProxy: version } = values;
  const clock = systemClock;
  const monitor = new Monitor();
  const routes: Route[] = [];
  const certificate = certificateOf(values);
  let renewed: TlsServerOptions | undefined;

  async function openRoute(hops: readonly string[], below: Dialer): Promise<Route> {
    const route = await createRoute(hops, { kinds: hopKinds, below, log, clock, ca });
    routes.push(route);
    return route;
  }

  const honoursEnvironment = role.dials === 'as-client' && via.length === 0;
  const { dial } = await openRoute(via, honoursEnvironment ? proxyFromEnvironment(env, { ca })(dialTcp) : dialTcp);
  return {
    log,
    clock,
    monitor,
    env,
    ca,
    dial,
    health: new HealthRecord(),
    state: new StateFolder(values.state ?? (() => defaultStatePath(role.name, env))),
    server: {
      log,
      clock,
      monitor,
      tls: certificate && (() => renewed ?? certificate),
      acceptProxy: trusted.length > 0 ? { trusted, allowMixedFamilies: values.acceptProxyMixed } : undefined,
      trustFront: values.trustFront?.length ? values.trustFront : undefined,
      handshakeTimeoutMs: values.handshakeTimeout,
      idleTimeoutMs: values.idleTimeout,
      maxConnections: values.maxConnections,
      maxPerClient: values.maxPerClient,
      maxRatePerClient: values.maxRatePerClient,
    },
    sendProxy: version ? sendProxy({ version }) : (below) => below,
    sendProxyVersion: version,
    route: (hops) => openRoute(hops, dial),
    workers: values.workers ?? 1,
    inFirstProcess: (_name, answer) => async (question) => answer(question),
    replaceCertificate: (tls) => void (renewed = tls),
    closeRoutes: () => routes.splice(0).forEach((route) => route.close()),
  };
}
