import { codeOf, formatAddress, printable, toError, WayleaveError, type Address } from '@wayleave/core';
import {
  closeWith,
  hopLabel,
  hopScheme,
  NO_TARGET,
  systemClock,
  type DialOptions,
  type RouteOptions,
} from '@wayleave/net';
import { openRoute } from './hop-kinds.ts';

const LONGEST_PUNCH_MS = 45_000;

export interface ProbeStep {
  /** A hop without its secrets, or the target. */
  hop: string;
  /** Since the step before. */
  ms: number;
  identity?: string | undefined;
  /** Where a hop has a choice, the way that it took. */
  path?: string | undefined;
  note?: string | undefined;
  error?: { code: string; message: string; hint: string | undefined } | undefined;
}

export interface ProbeResult {
  steps: ProbeStep[];
  error?: Error | undefined;
}

/** Dials a route once, and records each hop as its handshake completes. The last step is the broken one, if any. */
export async function probeRoute(
  hops: readonly string[],
  target: Address | undefined,
  options: Omit<RouteOptions, 'kinds'> & Pick<DialOptions, 'timeoutMs' | 'punch'> = {},
): Promise<ProbeResult> {
  const route = await openRoute(hops, options);
  const labels = [...hops.map(hopLabel), ...(target && route.needsTarget ? [formatAddress(target)] : [])];
  const steps: ProbeStep[] = [];
  let since = performance.now();

  /** Records the step at `index`, and any before it that went unreported. */
  function reach(index: number, outcome: Partial<ProbeStep>): void {
    for (const hop of labels.slice(steps.length, index + 1)) {
      const now = performance.now();
      steps.push({ hop, ms: Math.round((now - since) * 10) / 10, ...(steps.length === index && outcome) });
      since = now;
    }
  }

  let onPunch: DialOptions['onPunch'];
  const punched = new Promise<Error | undefined>((resolve) => (onPunch = resolve));

  /** No direct path is no failure: the route works. */
  async function awaitPunch(link: ProbeStep): Promise<void> {
    // The timer also keeps the process alive, which a session whose target has hung up does not.
    const timer = systemClock.after(LONGEST_PUNCH_MS, () => onPunch?.(new Error('the try did not end')));
    const failure = await punched;
    timer.cancel();
    if (!failure) link.path = 'direct';
    labels.push('punch');
    reach(labels.length - 1, {
      note: failure ? `no direct path: ${printable(failure.message)}` : 'a direct path works',
    });
  }

  try {
    const connection = await route.dial(target ?? NO_TARGET, {
      timeoutMs: options.timeoutMs,
      punch: options.punch,
      onPunch,
      // A hop may dial the ones before it several times, and only the first counts.
      onHop: ({ hop, identity, path }) =>
        reach(labels.indexOf(hop, steps.length), { identity: identity && printable(identity), path }),
    });
    reach(labels.length - 1, { note: 'connected' });
    const link = steps[hops.findLastIndex((hop) => hopScheme(hop) === 'jet')];
    if (options.punch && link) await awaitPunch(link);
    await closeWith(connection);
    return { steps };
  } catch (thrown) {
    const error = toError(thrown);
    const code = codeOf(error);
    if (code === undefined) throw error;
    const { hop = '', hint } = error instanceof WayleaveError ? error : {};
    if (code === 'TARGET_MISSING' && !target) {
      reach(labels.length - 1, { note: 'reachable; add HOST:PORT to try its handshake' });
      return { steps };
    }
    const failure = { error: { code, message: printable(error.message), hint } };
    if (steps.length === labels.length) steps.push({ hop: labels.at(-1) ?? '', ms: 0, ...failure });
    else reach(Math.max(labels.indexOf(hop, steps.length), steps.length), failure);
    return { steps, error };
  } finally {
    route.close();
  }
}
