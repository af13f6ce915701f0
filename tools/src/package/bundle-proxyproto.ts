// Makes packages/proxyproto/bundle/, the packed form of that package's command. Most who install it want only the
// library, so the daemon runtime comes cut down to the code that runs, and its many libraries are no dependencies.
import { cp, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';
import { bundleOptions, root } from './bundle-options.ts';
import { writeLicences } from './licences.ts';

const proxyproto = join(root, 'packages/proxyproto');
const bundle = join(proxyproto, 'bundle');

await rm(bundle, { recursive: true, force: true });
const { metafile } = await build({
  ...bundleOptions,
  entryPoints: { main: join(proxyproto, 'bin/wayleave-proxyproto.js'), command: join(proxyproto, 'dist/command.js') },
  outdir: bundle,
  // One copy of each, so that their classes are those that the importing program sees.
  external: [...bundleOptions.external, '@wayleave/core', '@wayleave/net'],
});
await writeLicences(bundle, metafile);

// The command's type is the runtime's, so those declarations come along.
await cp(join(root, 'packages/daemon/dist'), join(bundle, 'daemon'), {
  recursive: true,
  filter: (path) => !/\.(js|tsbuildinfo)$/.test(path),
});
const types = await readFile(join(proxyproto, 'dist/command.d.ts'), 'utf8');
await writeFile(join(bundle, 'command.d.ts'), types.replaceAll('@wayleave/daemon', './daemon/index.js'));
