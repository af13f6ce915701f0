// Makes packages/cli/build/, from which a checkout's command starts: most of a start from dist/ is Node finding its
// hundred and more modules. Nothing there is removed or written twice, since a running role may yet load more of it.
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { bundleOptions, cli, root } from './bundle-options.ts';

const outdir = join(cli, 'build');

const leaveSpliceBesideItsAddon: Plugin = {
  name: 'leave-splice',
  setup(bundler) {
    bundler.onResolve({ filter: /^@wayleave\/splice$/ }, () => ({
      path: '../../splice/dist/index.js',
      external: true,
    }));
  },
};

const { metafile, outputFiles } = await build({
  ...bundleOptions,
  outdir,
  plugins: [...bundleOptions.plugins, leaveSpliceBesideItsAddon],
  write: false,
});
mkdirSync(outdir, { recursive: true });
for (const { path, contents } of outputFiles) {
  if (!existsSync(path) || !readFileSync(path).equals(contents)) writeFileSync(path, contents);
}

// bin/wayleave.js goes back to dist/ as soon as one of these has changed.
const compiled = new Set(Object.keys(metafile.inputs).flatMap((input) => /^packages\/[^/]+\/dist\//.exec(input) ?? []));
const sources = ['pnpm-lock.yaml', ...[...compiled].map((dist) => `${dist}build.tsbuildinfo`)];
const stamps = sources.map((source) => join(root, source)).map((path) => [relative(cli, path), statSync(path).mtimeMs]);
writeFileSync(join(outdir, 'sources.json'), JSON.stringify(stamps));
