// Makes bundle/, which is what the root package ships: the command and its libraries, laid out like packages/cli so
// that it finds its own files in the same places. An argument names another folder for it.
import { cp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';
import { bundleOptions, cli, manifest, root } from './bundle-options.ts';
import { writeLicences } from './licences.ts';

const bundle = process.argv[2] ?? join(root, 'bundle');

await rm(bundle, { recursive: true, force: true });
const { metafile } = await build({ ...bundleOptions, outdir: join(bundle, 'dist') });
for (const folder of ['bin', 'topologies']) await cp(join(cli, folder), join(bundle, folder), { recursive: true });
await writeFile(join(bundle, 'package.json'), JSON.stringify({ type: 'module', version: manifest.version }));
await writeLicences(bundle, metafile);
