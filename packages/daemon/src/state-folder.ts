import { randomBytes } from 'node:crypto';
import { link, mkdir, open, readFile, rename, rm, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { codeOf, UsageError, WayleaveError } from '@wayleave/core';
import type { Environment } from './options/resolve-options.ts';
import { fileProblem } from './text-file.ts';

type Contents = string | Uint8Array;

/** Where a role keeps its keys. Files are 0600 in 0700 folders, and appear whole or not at all. */
export class StateFolder {
  readonly #path: string | (() => string);

  /** Nothing is created until something is written. A function is asked only when the folder is needed. */
  constructor(path: string | (() => string)) {
    this.#path = path;
  }

  get path(): string {
    return typeof this.#path === 'string' ? this.#path : this.#path();
  }

  /** `undefined` only when there is no such file, so that an unreadable key is never replaced by a new one. */
  async read(name: string): Promise<Buffer | undefined> {
    const path = join(this.path, name);
    try {
      return await readFile(path);
    } catch (cause) {
      if (codeOf(cause) === 'ENOENT') return undefined;
      throw stateError('STATE_UNREADABLE', `cannot read ${path}`, cause);
    }
  }

  write(name: string, contents: Contents): Promise<void> {
    return this.#publish(name, contents, rename);
  }

  /** Of two processes that race to create the file, both end up with the winner's contents. */
  async readOrCreate(name: string, create: () => Contents | Promise<Contents>): Promise<Buffer> {
    const existing = await this.read(name);
    if (existing) return existing;
    const contents = await create();
    await this.#publish(name, contents, (draft, path) =>
      link(draft, path).catch((error: unknown) => (codeOf(error) === 'EEXIST' ? undefined : Promise.reject(error))),
    );
    return (await this.read(name)) ?? Buffer.from(contents);
  }

  async #publish(
    name: string,
    contents: Contents,
    move: (draft: string, path: string) => Promise<void>,
  ): Promise<void> {
    const path = join(this.path, name);
    const draft = `${path}.${randomBytes(6).toString('hex')}.tmp`;
    try {
      await makeFolder(dirname(path));
      await syncToDisk(draft, contents);
      await move(draft, path);
      await syncToDisk(dirname(path));
    } catch (cause) {
      throw stateError('STATE_UNWRITABLE', `cannot write ${path}`, cause);
    } finally {
      await rm(draft, { force: true }).catch(() => {});
    }
  }
}

/** Node's own recursive `mkdir` reports a read-only or full disk as a missing file. */
async function makeFolder(path: string, mayMakeParent = true): Promise<void> {
  try {
    await mkdir(path, { mode: 0o700 });
  } catch (error) {
    if (codeOf(error) === 'EEXIST' && (await stat(path)).isDirectory()) return;
    if (codeOf(error) !== 'ENOENT' || !mayMakeParent || dirname(path) === path) throw error;
    await makeFolder(dirname(path));
    await makeFolder(path, false);
  }
}

/** Writes a new file through to the disk or, given no contents, does that for a folder's entries. */
async function syncToDisk(path: string, contents?: Contents): Promise<void> {
  if (contents === undefined && process.platform === 'win32') return;
  const file = await open(path, contents === undefined ? 'r' : 'wx', 0o600);
  try {
    if (contents !== undefined) await file.writeFile(contents);
    await file.sync();
  } finally {
    await file.close();
  }
}

function stateError(code: string, what: string, cause: unknown): WayleaveError {
  const hint = 'repair the state folder, or name another with --state DIR';
  return new WayleaveError(code, `${what}: ${fileProblem(cause)}`, { fault: 'local', cause, hint });
}

/** systemd's `StateDirectory`, or else a folder for this role under the user's own state. */
export function defaultStatePath(role: string, env: Environment): string {
  const fromSystemd = env.STATE_DIRECTORY?.split(':')[0];
  return fromSystemd || join(env.XDG_STATE_HOME || join(homeFolder(), '.local', 'state'), 'wayleave', role);
}

/** A container often runs as a user with neither `HOME` nor an entry in the password file. */
function homeFolder(): string {
  let cause: unknown;
  try {
    const home = homedir();
    if (home !== '') return home;
  } catch (error) {
    cause = error;
  }
  throw new UsageError('NO_STATE_FOLDER', 'this role keeps keys, and its user has no home folder', {
    cause,
    hint: 'give --state DIR',
  });
}
