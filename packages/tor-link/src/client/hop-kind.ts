import type { HopKind } from '@wayleave/net';
import { parsePath } from './circuit.ts';
import { createTorClient } from './tor-client.ts';

const AUTO = /^tor:\/\/auto\/?(?:\?|$)/i;

/** `tor://` in a route. Consecutive hops form one circuit, and `tor://auto` chooses its own. */
export const torHopKind: HopKind = {
  chains: true,
  create(hops, context) {
    if (hops.some((hop) => AUTO.test(hop)))
      return import('../auto/auto-hop.ts').then(({ autoHop }) => autoHop(hops, context));
    const { log, clock, signal } = context;
    parsePath(hops);
    return (dial) => {
      const client = createTorClient({ hops, dial, log, clock });
      if (signal.aborted) client.close();
      signal.addEventListener('abort', () => client.close(), { once: true });
      return client.dial;
    };
  },
};
