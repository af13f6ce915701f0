import type { Clock } from '@wayleave/core';

// Node fires a longer timeout at once.
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => Date.now(),
  after(delayMs, callback) {
    const arm = (remainingMs: number): NodeJS.Timeout =>
      remainingMs > MAX_TIMEOUT_MS
        ? setTimeout(() => (timeout = arm(remainingMs - MAX_TIMEOUT_MS)), MAX_TIMEOUT_MS)
        : setTimeout(callback, remainingMs);
    let timeout = arm(delayMs);
    return { cancel: () => clearTimeout(timeout), unref: () => void timeout.unref() };
  },
};
