import { pathOf } from '@wayleave/core/http';

const OWN_PATH = /\/jet\/(?:accept|connect|test|serve|signal|meet|association|gather|health)(?:\/|$)/;

/** A front that serves the relay at a path of its site may leave that prefix in the request. */
export function splitTarget(target: string): { prefix: string; path: string } {
  const whole = pathOf(target);
  const start = OWN_PATH.exec(whole)?.index ?? 0;
  return { prefix: whole.slice(0, start), path: whole.slice(start) };
}
