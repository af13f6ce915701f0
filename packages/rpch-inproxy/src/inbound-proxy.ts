import type { Server } from '@wayleave/net';
import { createProxy, type ProxyOptions } from '@wayleave/rpch-channel';
import { inboundRole } from '@wayleave/rpch-channel/internal';

export type InboundProxyOptions = Omit<ProxyOptions, 'lifetime' | 'quietClients'>;

export { inboundRole };

/** Serves RPC_IN_DATA: it carries what clients send on to the server. */
export function createInboundProxy(options: InboundProxyOptions): Promise<Server & AsyncDisposable> {
  return createProxy([inboundRole()], options);
}
