import type { Monitor } from '@wayleave/net';
import { countDroppedDatagrams } from '@wayleave/net/internal';

/** Gives the function that counts one. */
export function countDrops(monitor: Monitor | undefined): () => void {
  return countDroppedDatagrams(monitor, 'pt');
}
