import { disposable } from '@wayleave/core/internal';
import { listen, systemClock, type ListenOptions, type Server, type ServerOptions } from '@wayleave/net';
import type { SettingsOptions } from '@wayleave/rpch-channel';
import { serverEndpoint } from '@wayleave/rpch-channel/internal';
import type { RpcService } from './service.ts';
import { stubService } from './stub.ts';

export interface RpcServerOptions extends ServerOptions, SettingsOptions<'window' | 'setupTimeoutMs'> {
  /** By default, a stub with the management and echo interfaces. */
  service?: RpcService | undefined;
  /** The protocol has no login between proxy and server, so listening beyond loopback takes this. */
  allowAnonymous?: boolean | undefined;
}

export function serverListenOptions(options: RpcServerOptions): ListenOptions {
  const hint = 'listen on loopback, or let only the proxies reach it and pass --allow-anonymous';
  // A proxy brings many clients, so limits for one client hold for the virtual connections alone.
  const unlimited = { ...options, maxPerClient: undefined, maxRatePerClient: undefined };
  return { ...unlimited, schemes: ['tcp'], loopbackOnly: options.allowAnonymous ? undefined : hint };
}

/** The server of both dialects, which proxies dial. */
export async function createRpcServer(options: RpcServerOptions): Promise<Server & AsyncDisposable> {
  const { clock = systemClock, idleTimeoutMs = 0, service = stubService() } = options;
  const endpoint = serverEndpoint(options, (session) => service(session, { clock, idleTimeoutMs }));
  const listener = await listen(serverListenOptions(options), (_connection, session) => endpoint.accept(session));
  return disposable<Server>({
    endpoints: listener.endpoints,
    async close(how) {
      await Promise.all([listener.close(how), endpoint.close(how)]);
    },
  });
}
