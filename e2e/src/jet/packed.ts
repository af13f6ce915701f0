import { run, type ProgramResult } from '@wayleave/testkit';
import { installed } from '../installed.ts';
import { privateHome, Role } from '../role.ts';

/** A daemon of the installed command, which may not be ready yet. */
export async function spawnPacked(args: readonly string[]): Promise<Role> {
  const { bin } = await installed();
  // The launcher's first argument is the checkout's command, which the shell drops.
  return new Role(args, { launcher: ['sh', '-c', 'shift; exec "$0" "$@"', bin] });
}

export async function startPacked(args: readonly string[]): Promise<Role> {
  const role = await spawnPacked(args);
  await role.ready;
  return role;
}

/** Runs the installed command to its end, with "hi" as its input. */
export async function runPacked(args: readonly string[]): Promise<ProgramResult> {
  return run((await installed()).bin, args, { input: 'hi', env: privateHome() });
}
