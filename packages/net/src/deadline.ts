import { toError, WayleaveError } from '@wayleave/core';
import type { DialOptions } from './connection.ts';
import { systemClock } from './system-clock.ts';

const DIAL_TIMEOUT_MS = 30_000;

// Many connections end by aborting their signal, so they share one reason rather than capture a stack each.
export const CLIENT_GONE = new WayleaveError('CLIENT_GONE', 'the client went away', { fault: 'peer' });

export function timedOut(what: string, afterMs: number): WayleaveError {
  return new WayleaveError('TIMEOUT', `${what} timed out after ${afterMs / 1000} s`, { fault: 'network' });
}

/** Calls `giveUp` when the dial is aborted or its deadline passes. Call the result once the step is done. */
export function guardStep(what: string, options: DialOptions, giveUp: (error: Error) => void): () => void {
  const { signal, timeoutMs = DIAL_TIMEOUT_MS, clock = systemClock } = options;
  const timer = clock.after(timeoutMs, () => giveUp(timedOut(what, timeoutMs)));
  const onAbort = (): void => giveUp(toError(signal?.reason));
  if (signal?.aborted) queueMicrotask(onAbort);
  signal?.addEventListener('abort', onAbort, { once: true });
  return () => {
    timer.cancel();
    signal?.removeEventListener('abort', onAbort);
  };
}
