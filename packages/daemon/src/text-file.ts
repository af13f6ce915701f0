import { readFileSync } from 'node:fs';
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

/** Reads a file that a person wrote, however their editor saved it. */
export function readTextFile(path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch (cause) {
    const hint = cause instanceof WayleaveError ? cause.hint : undefined;
    throw new UsageError('BAD_FILE', `cannot read ${path}: ${fileProblem(cause)}`, { cause, hint });
  }
}
