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
  const hadTerminal = isatty(2);
  process.on('SIGHUP', () => (hadTerminal && !isatty(2) ? handlers.stop('SIGHUP', false) : handlers.reload()));
  if (!process.send) return;
  // A supervised role must not outlive its supervisor.
  process.on('disconnect', () => handlers.stop('the end of its supervisor', false));
  // A supervisor on Windows has no signals to send.
  process.on('message', (message: { wayleave?: string; signal?: NodeJS.Signals } | null) => {
    if (message?.wayleave === 'signal' && message.signal) process.emit(message.signal, message.signal);
  });
}
