import { UsageError } from '@wayleave/core';
import { defaultStatePath, readTextFile } from '@wayleave/daemon';
import type { Dialer, Hop, HopContext } from '@wayleave/net';
import { createTorNetworkClient } from './network-client.ts';

/** `tor://auto?network=FILE&state=DIR` */
export async function autoHop(hops: readonly string[], { signal, ...context }: HopContext): Promise<Hop> {
  const refuse = (problem: string, hint: string): UsageError =>
    new UsageError('BAD_HOP', problem, { hint, hop: 'tor://auto' });
  if (hops.length > 1) throw refuse('tor://auto is a whole circuit', 'leave out the tor:// hops beside it');
  const query = /\?(.*)$/s.exec(hops[0] ?? '')?.[1] ?? '';
  const { network, state, ...unknown } = Object.fromEntries(new URLSearchParams(query.replaceAll('+', '%2B')));
  if (Object.keys(unknown).length > 0) throw refuse('tor://auto takes only network and state', 'check their spelling');
  if (!network) {
    throw refuse(
      'no Tor network is built in',
      'name its authorities with --tor-network FILE, or tor://auto?network=FILE',
    );
  }
  // The client is made before the hop below it is known, so that a wrong file is refused at once.
  let below: Dialer;
  const client = await createTorNetworkClient({
    ...context,
    torNetwork: readTextFile(network),
    stateDir: state || defaultStatePath('connect', process.env),
    dial: (target, options) => below(target, options),
  });
  if (signal.aborted) await client.close();
  signal.addEventListener('abort', () => void client.close(), { once: true });
  return (dial) => {
    below = dial;
    return client.dial;
  };
}
