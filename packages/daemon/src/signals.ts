import { closeSync, openSync } from 'node:fs';
import { isatty } from 'node:tty';

export interface SignalHandlers {
  /** `drain` is true for the first SIGTERM only. */
  stop(reason: string, drain: boolean): void;
  reload(): void;
}

export function handleSignals(handlers: SignalHandlers): void {
  let stops = 0;
  process.on('SIGTERM', () => handlers.stop('SIGTERM', ++stops === 1));
  process.on('SIGINT', () => handlers.stop('SIGINT', false));
  // A closed window sends it too, and must leave nothing running unseen.
  const hadTerminal = isatty(2) && belongsToTerminal();
  process.on('SIGHUP', () => (hadTerminal && !isatty(2) ? handlers.stop('SIGHUP', false) : handlers.reload()));
  if (!process.send) return;
  // A supervised role must not outlive its supervisor.
  const orphaned = (): void => handlers.stop('the end of its supervisor', false);
  if (process.connected) process.on('disconnect', orphaned);
  else orphaned();
  // A supervisor on Windows has no signals to send.
  process.on('message', (message: { wayleave?: string; signal?: NodeJS.Signals } | null) => {
    if (message?.wayleave === 'signal' && message.signal) process.emit(message.signal, message.signal);
  });
}

/** Under `setsid` a process may write to a terminal that is not its own, and is meant to outlive it. */
function belongsToTerminal(): boolean {
  if (process.platform === 'win32') return true;
  try {
    closeSync(openSync('/dev/tty', 'r'));
    return true;
  } catch {
    return false;
  }
}
