import type { Monitor } from '../serve/monitor.ts';

/** Gives the function that counts one. Several listeners in a process add to the same figure. */
export function countDroppedDatagrams(monitor: Monitor | undefined, role: 'jet' | 'pt'): () => void {
  const name = `${role}_datagrams_dropped_total`;
  const others = monitor?.readings.get(name);
  let dropped = 0;
  monitor?.counter(name, 'Datagrams that were not carried', () => dropped + (others?.read() ?? 0));
  return () => dropped++;
}
