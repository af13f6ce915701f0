// Makes bundle/, which is what the root package ships: the command and its libraries, laid out like packages/cli so
// that it finds its own files in the same places. It is split by role, so each still loads only itself.
import { cp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

interface Manifest {
  version: string;
  dependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
}

const root = fileURLToPath(new URL('../../..', import.meta.url));
const [cli, bundle] = [join(root, 'packages/cli'), join(root, 'bundle')];
const manifest = JSON.parse(await readFile(join(root, 'package.json'), 'utf8')) as Manifest;

// Native addons cannot be bundled, so the root package depends on them. The last two are speed-ups we do without.
const external = [
  ...Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
  'utf-8-validate',
  'msgpackr-extract',
];

await rm(bundle, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: [join(cli, 'dist/main.js')],
  outdir: join(bundle, 'dist'),
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  external,
  metafile: true,
  // Bundled CommonJS still calls `require` for Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
});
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
