import { formatAddress, type HostPort } from '@wayleave/core';
import { dialTcp, listen, type Dialer, type ListenOptions, type Server, type ServerOptions } from '@wayleave/net';
import { rpcOverHttp, type RpcClientOptions } from './client.ts';

export interface RpcBridgeOptions extends ServerOptions, RpcClientOptions {
  /** The RPC server, as the proxy knows it. */
  server: HostPort;
  /** Whoever reaches the bridge uses its credentials, so listening beyond loopback takes this. */
  allowAnonymous?: boolean | undefined;
  dial?: Dialer | undefined;
}

export function bridgeListenOptions(options: RpcBridgeOptions): ListenOptions {
  const loopbackOnly = options.allowAnonymous ? undefined : 'listen on loopback, or pass --allow-anonymous';
  return { ...options, schemes: ['tcp'], loopbackOnly };
}

/** A local ncacn_ip_tcp port for clients that know no HTTP. Each connection to it becomes a virtual connection. */
export async function createRpcBridge(options: RpcBridgeOptions): Promise<Server & AsyncDisposable> {
  const dial = rpcOverHttp(options)(options.dial ?? dialTcp);
  const details = { server: formatAddress(options.server) };
  return listen(bridgeListenOptions(options), async (_connection, session) => {
    session.details = details;
    await session.pump(await session.dial(dial, options.server));
  });
}
