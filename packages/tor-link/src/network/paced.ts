import { setImmediate } from 'node:timers/promises';
import type { Steps } from '@wayleave/core/tor/internal';

const SLICE_MS = 4;

/** Runs long work in slices, between which running streams get their turn. */
export async function paced<T>(steps: Steps<T>): Promise<T> {
  for (;;) {
    for (const end = performance.now() + SLICE_MS; performance.now() < end;) {
      const step = steps.next();
      if (step.done) return step.value;
    }
    await setImmediate();
  }
}
