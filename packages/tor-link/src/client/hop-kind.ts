import type { HopKind } from '@wayleave/net';
import { parsePath } from './circuit.ts';
import { createTorClient } from './tor-client.ts';

/** `tor://` in a route. Consecutive hops form one circuit. */
export const torHopKind: HopKind = {
  chains: true,
  create(hops, { log, clock, signal }) {
    parsePath(hops);
    return (dial) => {
      const client = createTorClient({ hops, dial, log, clock });
      if (signal.aborted) client.close();
      signal.addEventListener('abort', () => client.close(), { once: true });
      return client.dial;
    };
  },
};
