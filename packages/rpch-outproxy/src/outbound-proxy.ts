import type { Server } from '@wayleave/net';
import { createProxy, type ProxyOptions } from '@wayleave/rpch-channel';
import { outboundRole } from '@wayleave/rpch-channel/internal';

export type OutboundProxyOptions = ProxyOptions;

export { outboundRole };

/** Serves RPC_OUT_DATA: it carries what the server sends back to clients. */
export function createOutboundProxy(options: OutboundProxyOptions): Promise<Server & AsyncDisposable> {
  return createProxy([outboundRole(options)], options);
}
