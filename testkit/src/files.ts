import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defer } from './cleanup.ts';

export function tempDir(): string {
  const path = mkdtempSync(join(tmpdir(), 'wl-'));
  defer(() => rmSync(path, { recursive: true, force: true, maxRetries: 3 }));
  return path;
}

export function tempFile(name: string, contents: string | Uint8Array): string {
  const path = join(tempDir(), name);
  writeFileSync(path, contents, { mode: 0o600 });
  return path;
}
