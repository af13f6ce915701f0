import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempDir } from '@wayleave/testkit';
import { CHECKOUT, succeed } from './checkout.ts';

/** Release 0.1.0. */
const COMMIT = 'c4cb94b';

/** A shallow clone or a source archive has no earlier commits. */
export function hasRelease(): boolean {
  return spawnSync('git', ['cat-file', '-e', `${COMMIT}^{commit}`], { cwd: CHECKOUT }).status === 0;
}

/** Builds the released commit, and gives a `launcher` that runs its command in place of this checkout's. */
export async function buildRelease(): Promise<[string, ...string[]]> {
  const cwd = tempDir();
  await succeed('sh', ['-c', `git archive ${COMMIT} | tar -x -C "$0"`, cwd], { cwd: CHECKOUT });
  const { packageManager } = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8')) as { packageManager: string };
  await succeed('npx', ['--yes', packageManager, 'install', '--frozen-lockfile', '--prefer-offline'], { cwd });
  await succeed(join(cwd, 'node_modules/.bin/tsc'), ['-b', 'packages/cli'], { cwd });
  // The argument after these is this checkout's command.
  return [
    'sh',
    '-c',
    'bin=$1; shift 2; exec "$0" "$bin" "$@"',
    process.execPath,
    join(cwd, 'packages/cli/bin/wayleave.js'),
  ];
}
