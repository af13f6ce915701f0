import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { codeOf, decodeText, UsageError, WayleaveError } from '@wayleave/core';

const REASONS: Record<string, string> = {
  ENOENT: 'no such file',
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is not a folder',
  EEXIST: 'a file is in the way',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
};

export function fileProblem(error: unknown): string {
  return REASONS[codeOf(error) ?? ''] ?? (error as Error).message;
}

/** No shell expands `~` in a config file, or after `--flag=`. */
export function resolvePath(text: string, folder: string): string {
  if (text === '' || text.includes('\0')) throw new UsageError('BAD_VALUE', 'that is not a path');
  return /^~(\/|$)/.test(text) ? resolve(homedir(), `.${text.slice(1)}`) : resolve(folder, text);
}

/** Reads a file that a person wrote, however their editor saved it. */
export function readTextFile(path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch (cause) {
    const hint = cause instanceof WayleaveError ? cause.hint : undefined;
    throw new UsageError('BAD_FILE', `cannot read ${path}: ${fileProblem(cause)}`, { cause, hint });
  }
}
