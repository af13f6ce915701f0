import type { Logger } from '@wayleave/net';

/** Turns `info` into `debug` for as long as `isHushed` holds. */
export function calmLog(log: Logger, isHushed: () => boolean): Logger {
  return {
    debug: log.debug.bind(log),
    warn: log.warn.bind(log),
    error: log.error.bind(log),
    get info() {
      return log[isHushed() ? 'debug' : 'info'].bind(log);
    },
    child: (fields) => calmLog(log.child(fields), isHushed),
  };
}
