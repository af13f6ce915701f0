import type { Clock } from '@wayleave/core';
import type { Connection, Dialer } from '@wayleave/net';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Keeps the process alive for what a program waits for, and not for a session that is merely ready. */
export class ProcessHold {
  /** Something below, such as a circuit, holds the process for as long as we use it. */
  isHeldFromBelow = false;
  #holders = 0;
  #timer: NodeJS.Timeout | undefined;

  /** Gives the function that lets go. Calling that again does nothing. */
  take(): () => void {
    if (this.#holders++ === 0) this.#timer = setInterval(() => {}, LONGEST_TIMER_MS);
    let isHeld = true;
    return () => {
      if (isHeld && --this.#holders === 0) clearInterval(this.#timer);
      isHeld = false;
    };
  }

  /** Its connections do not hold the process. */
  dialer(dial: Dialer): Dialer {
    return async (target, options) => {
      const connection: Connection & { unref?(): unknown } = await dial(target, options);
      if (connection.unref) connection.unref();
      else this.isHeldFromBelow = true;
      return connection;
    };
  }
}

/** Its timers do not hold the process. */
export function backgroundClock(clock: Clock): Clock {
  return {
    now: () => clock.now(),
    after(delayMs, callback) {
      const timer = clock.after(delayMs, callback);
      timer.unref?.();
      return timer;
    },
  };
}
