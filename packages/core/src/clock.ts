export interface Timer {
  cancel(): void;
  /** Lets the process exit without waiting for it. */
  unref?(): void;
}

/** Time is passed in, so that tests can move it. `@wayleave/net` has the real one. */
export interface Clock {
  /** Milliseconds since 1970. */
  now(): number;
  after(delayMs: number, callback: () => void): Timer;
}

/** Calls back at each interval until cancelled. */
export function every(clock: Clock, intervalMs: number, callback: () => void): Timer {
  const tick = (): void => {
    timer = clock.after(intervalMs, tick);
    callback();
  };
  let timer = clock.after(intervalMs, tick);
  return { cancel: () => timer.cancel() };
}

/** Gives that many random bytes, as `crypto.randomBytes` does. */
export type RandomBytes = (length: number) => Buffer;
