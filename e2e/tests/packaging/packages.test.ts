import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempDir } from '@wayleave/testkit';
import { publint } from 'publint';
import { beforeAll, expect, test } from 'vitest';
import { CHECKOUT, codeBlocks, succeed } from '../../src/checkout.ts';
import { privateHome } from '../../src/role.ts';

const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
const folderOf = (name) => join(CHECKOUT, 'packages', name);

function withDependencies(name) {
  const ours = Object.keys(manifestOf(folderOf(name)).dependencies ?? {}).filter((each) =>
    each.startsWith('@wayleave/'),
  );
  return [...new Set([name, ...ours.flatMap((each) => withDependencies(each.replace('@wayleave/', '')))])];
}

let tarballs;
const tarballOf = (name) => join(tarballs, `wayleave-${name}-${manifestOf(folderOf(name)).version}.tgz`);

beforeAll(async () => {
  tarballs = tempDir();
  const pack = ['--recursive', '--filter', './packages/*', 'pack', '--pack-destination', tarballs];
  await succeed('npx', ['--yes', manifestOf(CHECKOUT).packageManager, ...pack], { cwd: CHECKOUT });
});

test.each(readdirSync(join(CHECKOUT, 'packages')))(
  '%s packs cleanly, and its README example runs in a scratch project',
  async (name) => {
    const { messages } = await publint({
      pack: { tarball: new Uint8Array(readFileSync(tarballOf(name))).buffer },
      level: 'warning',
    });
    expect(messages).toEqual([]);

    const cwd = tempDir();
    writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
    await succeed('npm', ['install', ...withDependencies(name).map(tarballOf)], { cwd });
    writeFileSync(join(cwd, 'example.js'), codeBlocks(join(folderOf(name), 'README.md'), 'js')[0]);
    expect(await succeed(process.execPath, ['example.js'], { cwd, env: privateHome() })).toMatch(/\S/);

    // Every entry has types, and they stand without the workspace.
    const { exports, bin = {} } = manifestOf(folderOf(name));
    const entries = Object.keys(exports).map(
      (entry, index) => `export * as entry${index} from '@wayleave/${name}${entry.slice(1)}';`,
    );
    writeFileSync(join(cwd, 'types.ts'), entries.join('\n'));
    const strictly = [
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      '--types',
      'node',
      '--typeRoots',
      join(CHECKOUT, 'node_modules/@types'),
    ];
    await succeed(join(CHECKOUT, 'node_modules/.bin/tsc'), [...strictly, 'types.ts'], { cwd });

    for (const program of Object.keys(bin)) {
      expect(await succeed(join(cwd, 'node_modules/.bin', program), ['--help'], { cwd })).toContain('Usage: wayleave');
    }
  },
);
