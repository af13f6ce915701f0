import { cpSync, mkdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { run, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';

test('the command starts from its bundle only while nothing has been compiled since', async () => {
  const folder = tempDir();
  const write = (path, text) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  };
  const startedFrom = async () => (await run(process.execPath, [join(folder, 'bin/wayleave.js')])).stdout.trim();
  cpSync(new URL('../bin', import.meta.url), join(folder, 'bin'), { recursive: true });
  write('package.json', '{ "type": "module" }');
  for (const name of ['dist', 'build']) write(`${name}/main.js`, `export const main = () => console.log('${name}');`);
  expect(await startedFrom()).toBe('dist');

  const compiled = join(folder, 'dist/main.js');
  write('build/sources.json', JSON.stringify([['dist/main.js', statSync(compiled).mtimeMs]]));
  expect(await startedFrom()).toBe('build');

  utimesSync(compiled, 1, 1);
  expect(await startedFrom()).toBe('dist');
});
