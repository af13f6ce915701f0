import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** vitest's global setup: a folder for what the test files of one run share. */
export default function makeRunFolder(): () => void {
  const folder = mkdtempSync(join(tmpdir(), 'wayleave-run-'));
  // Some tests run the installed command as another user.
  chmodSync(folder, 0o755);
  process.env.TEST_RUN_FOLDER = folder;
  return () => rmSync(folder, { recursive: true, force: true });
}
