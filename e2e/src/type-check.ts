import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, tempDir } from '@wayleave/testkit';
import { CHECKOUT } from './checkout.ts';

/** Compiles files as a strict project that has installed every package would. Gives the errors, and that project. */
export async function compile(files: Record<string, string>): Promise<{ errors: string; cwd: string }> {
  const cwd = tempDir();
  mkdirSync(join(cwd, 'node_modules/@wayleave'), { recursive: true });
  for (const name of readdirSync(join(CHECKOUT, 'packages')))
    symlinkSync(join(CHECKOUT, 'packages', name), join(cwd, 'node_modules/@wayleave', name));
  for (const name of ['@types', 'vitest'])
    symlinkSync(join(CHECKOUT, 'node_modules', name), join(cwd, 'node_modules', name));
  for (const [name, text] of Object.entries({ ...files, 'package.json': '{ "type": "module" }' }))
    writeFileSync(join(cwd, name), text);

  const flags = '--strict --module nodenext --target es2023 --lib es2023 --types node --skipLibCheck --pretty false';
  const tsc = join(CHECKOUT, 'node_modules/.bin/tsc');
  const { code, stdout, stderr } = await run(tsc, [...flags.split(' '), ...Object.keys(files)], { cwd });
  return { errors: code === 0 ? '' : `tsc ended with ${code}\n${stdout}${stderr}`, cwd };
}
