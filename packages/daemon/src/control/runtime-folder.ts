import { lstat, mkdir, readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { WayleaveError } from '@wayleave/core';
import type { Environment } from '../options/resolve-options.ts';
import { fileProblem } from '../text-file.ts';
import { findPipes, pipePrefix, usesPipes } from './named-pipes.ts';

const SYSTEM_FOLDER = '/run/wayleave';
// The shortest sun_path, that of macOS. Node cuts a longer path without a word.
const MAX_SOCKET_PATH_BYTES = 103;

export interface ControlSocket {
  pid: number;
  path: string;
}

const userId = (): number => process.getuid?.() ?? 0;

/** The folder that systemd made for one of our units. Any other unit's is not where `status` looks. */
export function unitFolder(env: Environment): string | undefined {
  return env.RUNTIME_DIRECTORY?.split(':').find((folder) => basename(dirname(folder)) === 'wayleave');
}

/** Where a daemon may put its control socket, the best first. */
function ownFolders(env: Environment): string[] {
  const folders = [
    unitFolder(env),
    env.XDG_RUNTIME_DIR && join(env.XDG_RUNTIME_DIR, 'wayleave'),
    join(env.TMPDIR || '/tmp', `wayleave-${userId()}`),
  ];
  return folders.filter((folder): folder is string => Boolean(folder));
}

/** Calls `open` with a path in each of this user's runtime folders in turn, until one works. */
export async function inRuntimeFolder<T>(env: Environment, open: (path: string) => Promise<T>): Promise<T> {
  if (usesPipes()) return open(`${pipePrefix(env)}${process.pid}`);
  const problems: string[] = [];
  for (const folder of ownFolders(env)) {
    const path = join(folder, `${process.pid}.sock`);
    try {
      if (Buffer.byteLength(path) > MAX_SOCKET_PATH_BYTES) throw new Error('the path is too long');
      await mkdir(folder, { recursive: true, mode: 0o700 });
      if (!(await isPrivate(folder))) throw new Error('other users can change it');
      return await open(path);
    } catch (error) {
      problems.push(`${folder}: ${fileProblem(error)}`);
    }
  }
  throw new WayleaveError('NO_CONTROL_SOCKET', `"wayleave status" will not see this role (${problems.join('; ')})`, {
    fault: 'local',
    hint: 'set XDG_RUNTIME_DIR to a folder of your own',
  });
}

/** Anyone can make a folder under /tmp before its rightful owner does. */
async function isPrivate(folder: string): Promise<boolean> {
  const stats = await lstat(folder).catch(() => undefined);
  return stats !== undefined && stats.isDirectory() && stats.uid === userId() && (stats.mode & 0o022) === 0;
}

/** The folders that this user's daemons use and, for root, those of the system's units. */
export async function runtimeFolders(env: Environment): Promise<string[]> {
  if (usesPipes()) return [pipePrefix(env)];
  // cron and sudo leave the variable out.
  const own = ownFolders({ ...env, XDG_RUNTIME_DIR: env.XDG_RUNTIME_DIR || `/run/user/${userId()}` });
  const safe = await Promise.all(own.map(isPrivate));
  return [...own.filter((_folder, index) => safe[index]), ...(userId() === 0 ? [SYSTEM_FOLDER] : [])];
}

/** The sockets in these folders, and in the units' folders directly below them. */
export async function findControlSockets(folders: readonly string[]): Promise<ControlSocket[]> {
  if (usesPipes()) return findPipes(folders);
  const paths = await Promise.all(folders.map((folder) => socketsIn(folder, 1)));
  return [...new Set(paths.flat())].map((path) => ({ path, pid: Number.parseInt(basename(path), 10) }));
}

async function socketsIn(folder: string, depth: number): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const found = await Promise.all(
    entries.map(async (entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory() && depth > 0) return socketsIn(path, depth - 1);
      return entry.isSocket() && /^[1-9]\d{0,8}\.sock$/.test(entry.name) ? [path] : [];
    }),
  );
  return found.flat();
}
