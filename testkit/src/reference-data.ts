import { existsSync, readFileSync } from 'node:fs';

/** Other projects' test values, kept beside the checkout. Where they are absent it says so and gives `undefined`. */
export function referenceData(name: string): unknown {
  const file = new URL(`../../../shared/data/${name}`, import.meta.url);
  if (existsSync(file)) return JSON.parse(readFileSync(file, 'utf8'));
  process.stderr.write(
    `Skipping the tests that replay ${name}: those values are other projects', and not in this repository. ` +
      'The spec-cases tests cover the same behaviour.\n',
  );
  return undefined;
}
