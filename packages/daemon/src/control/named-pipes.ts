import { readdir } from 'node:fs/promises';
import type { Environment } from '../options/resolve-options.ts';

const PIPES = '\\\\.\\pipe\\';

/** Node has no Unix sockets on Windows. A named pipe there takes writes only from its owner and administrators. */
export const usesPipes = (): boolean => process.platform === 'win32';

/** All users' pipes share one flat folder, so the start of the name stands in for a folder. The pid follows it. */
export function pipePrefix(env: Environment): string {
  return `${PIPES}wayleave-${encodeURIComponent(env.USERNAME ?? '')}@`;
}

export async function findPipes(prefixes: readonly string[]): Promise<{ pid: number; path: string }[]> {
  const names = await readdir(PIPES).catch(() => []);
  return names.flatMap((name) => {
    const [, start = '', pid] = /^(.*@)([1-9]\d{0,8})$/.exec(name) ?? [];
    return prefixes.includes(PIPES + start) ? [{ path: PIPES + name, pid: Number(pid) }] : [];
  });
}
