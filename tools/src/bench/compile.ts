import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { tempDir } from '@wayleave/testkit';
import { $ } from 'zx';

/** Builds one of this folder's C files, and gives the program's path. */
export async function compile(name: string): Promise<string> {
  const program = join(tempDir(), name);
  await $`cc -O2 -Wall -o ${program} ${fileURLToPath(new URL(`../../src/bench/${name}.c`, import.meta.url))}`;
  return program;
}
