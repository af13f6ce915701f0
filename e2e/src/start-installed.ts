import { installed } from './installed.ts';
import { start, type Role } from './role.ts';

/** As `start`, with the packed and installed command in place of the checkout's. */
export async function startInstalled(args: readonly string[], cwd?: string): Promise<Role> {
  const { bin } = await installed();
  return start(args, { cwd, launcher: ['sh', '-c', 'shift; exec "$0" "$@"', bin] });
}
