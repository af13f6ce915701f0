export interface SignalHandlers {
  /** `drain` is true for the first SIGTERM only. */
  stop(reason: string, drain: boolean): void;
  reload(): void;
}

export function handleSignals(handlers: SignalHandlers): void {
  let stops = 0;
  process.on('SIGTERM', () => handlers.stop('SIGTERM', ++stops === 1));
  process.on('SIGINT', () => handlers.stop('SIGINT', false));
  process.on('SIGHUP', () => handlers.reload());
  // A supervised role must not outlive its supervisor.
  if (process.send) process.on('disconnect', () => handlers.stop('the end of its supervisor', false));
}
