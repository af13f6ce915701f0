import { existsSync, readFileSync } from 'node:fs';

/** Other projects' test values, kept beside the checkout. `undefined` where they are absent: skip the test. */
export function referenceData(name: string): unknown {
  const file = new URL(`../../../shared/data/${name}`, import.meta.url);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
}
