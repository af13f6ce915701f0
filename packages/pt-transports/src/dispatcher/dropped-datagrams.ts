import type { Monitor } from '@wayleave/net';

const NAME = 'pt_datagrams_dropped_total';

/** Gives the function that counts one. Several transports in a process add to the same figure. */
export function countDrops(monitor: Monitor | undefined): () => void {
  const others = monitor?.readings.get(NAME);
  let dropped = 0;
  monitor?.counter(NAME, 'Datagrams that were not carried', () => dropped + (others?.read() ?? 0));
  return () => dropped++;
}
