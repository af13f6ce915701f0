import { InboundProxy } from '@wayleave/core/rpch';
import type { Server } from '@wayleave/net';
import { createProxy, type ProxyOptions, type ProxyRole } from '@wayleave/rpch-channel';

export type InboundProxyOptions = Omit<ProxyOptions, 'lifetime' | 'quietClients'>;

/** For `createProxy`, to share a port with the outbound role. */
export function inboundRole(): ProxyRole {
  const proxy = new InboundProxy();
  return {
    direction: 'in',
    size: () => proxy.size,
    admit: (first, request, { client }) => proxy.admit(first, { ...request, client }),
  };
}

/** Serves RPC_IN_DATA: it carries what clients send on to the server. */
export function createInboundProxy(options: InboundProxyOptions): Promise<Server & AsyncDisposable> {
  return createProxy([inboundRole()], options);
}
