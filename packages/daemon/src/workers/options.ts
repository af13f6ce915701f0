import { UsageError } from '@wayleave/core';
import type { Environment } from '../options/resolve-options.ts';
import { option } from '../options/option.ts';

export const workerOptions = {
  workers: option.integer('share the connections among this many processes', 1, 256).default('1'),
};

/** The first process sets this for its workers. */
export const WORKER_VARIABLE = 'WAYLEAVE_IS_WORKER';

export function isWorker(env: Environment): boolean {
  return env[WORKER_VARIABLE] !== undefined && process.send !== undefined;
}

/** For a role's `check`: refuses `--workers` beside something whose connections depend on each other. */
export function requireOneProcess({ workers }: { workers: number }, what: string): void {
  if (workers === 1) return;
  throw new UsageError('BAD_ARGUMENT', `${what} cannot be shared among workers`, {
    hint: 'leave --workers out, or run that as a role of its own',
  });
}
