// What `connect` does for the JET hops of its route.
import { codeOf, explain, toError, UsageError } from '@wayleave/core';
import type { DaemonContext } from '@wayleave/daemon';
import { atHop, hopLabel, hopScheme, type Dialer, type DialOptions } from '@wayleave/net';

/** Writes `--header` into the one hop that it is for, so that no other host gets it. */
export function withHeaders(hops: readonly string[], headers: readonly string[]): readonly string[] {
  if (headers.length === 0) return hops;
  const takers = hops.filter((hop) => /^jet(-wss?)?$/.test(hopScheme(hop) ?? ''));
  if (takers.length !== 1) {
    throw new UsageError('BAD_ARGUMENT', `--header is for one JET relay's front, and the route has ${takers.length}`, {
      hint: 'with several links, add ?header=NAME:VALUE to the one that needs it',
    });
  }
  const query = headers.map((line) => `header=${encodeURIComponent(line)}`).join('&');
  return hops.map((hop) => (hop === takers[0] ? `${hop.trim()}${hop.includes('?') ? '&' : '?'}${query}` : hop));
}

/** A route with no link keeps its own dialer, which may have a faster way than through a wrapper. */
export function withJetOptions(dial: Dialer, hops: readonly string[], added: DialOptions): Dialer {
  if (!hops.some((hop) => hopScheme(hop) === 'jet')) return dial;
  return (target, options) => dial(target, { ...options, ...added });
}

/** After an eager dial a refusal comes as the stream's error, which names no hop. */
export function atLastLink(error: unknown, hops: readonly string[]): Error {
  const link = hops.findLast((hop) => hopScheme(hop) === 'jet');
  return link !== undefined && codeOf(error)?.startsWith('JET_') ? atHop(error, hopLabel(link)) : toError(error);
}

/** Says so now if the route's last link does not work, and not only when the first client comes. */
export async function warnOfDeadLink(
  hops: readonly string[],
  context: DaemonContext,
  signal: AbortSignal,
): Promise<void> {
  const index = hops.findLastIndex((hop) => hopScheme(hop) === 'jet');
  const link = hops[index];
  if (link === undefined) return;
  try {
    const { checkJetLink } = await import('@wayleave/jet-peer/internal');
    const below = await context.route(hops.slice(0, index));
    await checkJetLink(link, { dial: below.dial, ca: context.ca }, { clock: context.clock, signal }).finally(() =>
      below.close(),
    );
    context.log.debug('the link works');
  } catch (error) {
    if (signal.aborted) return;
    const message = `the link to ${hopLabel(link)} does not work now: ${explain(error)}`;
    context.log.warn({ code: 'JET_LINK_NOT_WORKING', reason: codeOf(error) }, message);
  }
}
