import { InboundProxy, looksLikeSamba, OutboundProxy, requestedTimeout } from '@wayleave/core/rpch';
import type { ProxyOptions } from './options.ts';
import type { ProxyRole } from './proxy.ts';

/** For `createProxy`, to share a port with the outbound role. */
export function inboundRole(): ProxyRole {
  const proxy = new InboundProxy();
  return {
    direction: 'in',
    size: () => proxy.size,
    admit: (first, request, { client }) => proxy.admit(first, { ...request, client }),
  };
}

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
