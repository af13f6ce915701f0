// HTTP proxy use determination (3.2.2.4.1.1).
import { toError, type Clock, type Timer } from '@wayleave/core';

const DIRECT_GRACE_MS = 200;

/**
 * Sends an echo both ways. The direct way wins if it answers first, or within a moment of the other. With no answer
 * at all, the direct way's failure is the one reported.
 */
export async function determineProxyUse<Way>(
  { direct, indirect }: { direct: Way; indirect: Way },
  echo: (way: Way, signal: AbortSignal) => Promise<void>,
  clock: Clock,
): Promise<Way> {
  const loser = new AbortController();
  let grace: Timer | undefined;
  const directly = echo(direct, loser.signal).then(() => direct);
  const indirectly = echo(indirect, loser.signal).then(async () => {
    await new Promise<void>((resolve) => {
      if (!loser.signal.aborted) grace = clock.after(DIRECT_GRACE_MS, resolve);
      directly.catch(() => resolve());
    });
    return indirect;
  });
  try {
    return await Promise.any([directly, indirectly]);
  } catch (failures) {
    throw toError((failures as AggregateError).errors[0]);
  } finally {
    loser.abort();
    grace?.cancel();
  }
}
