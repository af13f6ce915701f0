// Makes bundle/, which is what the root package ships: the command and its libraries, laid out like packages/cli so
// that it finds its own files in the same places. An argument names another folder for it.
import { cp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';
import { bundleOptions, cli, manifest, root } from './bundle-options.ts';

const bundle = process.argv[2] ?? join(root, 'bundle');

await rm(bundle, { recursive: true, force: true });
const { metafile } = await build({ ...bundleOptions, outdir: join(bundle, 'dist') });
for (const folder of ['bin', 'topologies']) await cp(join(cli, folder), join(bundle, folder), { recursive: true });
await writeFile(join(bundle, 'package.json'), JSON.stringify({ type: 'module', version: manifest.version }));
await writeFile(join(bundle, 'THIRD-PARTY-LICENSES.txt'), await licencesOf(Object.keys(metafile.inputs)));

async function licencesOf(inputs: readonly string[]): Promise<string> {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  const notices = [...folders].sort().map(async (folder) => {
    const files = (await readdir(join(root, folder))).filter((name) => /^(licen[sc]e|notice|copying)/i.test(name));
    const texts = await Promise.all(files.map((name) => readFile(join(root, folder, name), 'utf8')));
    return `=== ${folder.replace(/^.*node_modules\//, '')}\n\n${texts.join('\n')}\n`;
  });
  return (await Promise.all(notices)).join('\n');
}
