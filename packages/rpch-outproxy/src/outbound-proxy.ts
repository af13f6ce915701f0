import { looksLikeSamba, OutboundProxy, requestedTimeout } from '@wayleave/core/rpch';
import type { Server } from '@wayleave/net';
import { createProxy, type ProxyOptions, type ProxyRole } from '@wayleave/rpch-channel';

export type OutboundProxyOptions = ProxyOptions;

/** For `createProxy`, to share a port with the inbound role. */
export function outboundRole({ quietClients = 'auto' }: Pick<ProxyOptions, 'quietClients'> = {}): ProxyRole {
  const proxy = new OutboundProxy();
  return {
    direction: 'out',
    size: () => proxy.size,
    admit(first, request, { head }) {
      const quiet = quietClients === 'auto' ? looksLikeSamba(head) : quietClients === 'all';
      const connectionTimeoutMs = requestedTimeout(head) ?? request.settings.connectionTimeoutMs;
      return proxy.admit(first, { ...request, quiet, settings: { ...request.settings, connectionTimeoutMs } });
    },
  };
}

/** Serves RPC_OUT_DATA: it carries what the server sends back to clients. */
export function createOutboundProxy(options: OutboundProxyOptions): Promise<Server & AsyncDisposable> {
  return createProxy([outboundRole(options)], options);
}
