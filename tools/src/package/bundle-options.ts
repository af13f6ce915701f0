import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { BuildOptions, Plugin } from 'esbuild';

interface Manifest {
  version: string;
  dependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
}

export const root = fileURLToPath(new URL('../../..', import.meta.url));
export const cli = join(root, 'packages/cli');
export const manifest = JSON.parse(await readFile(join(root, 'package.json'), 'utf8')) as Manifest;

/** A chunk made of CommonJS has only a default export, where Node and the type checker see named ones too. */
const refuseLazyCommonJs: Plugin = {
  name: 'refuse-lazy-commonjs',
  setup(bundler) {
    bundler.onEnd(({ metafile }) => {
      const inputs = metafile?.inputs ?? {};
      const errors = Object.entries(inputs).flatMap(([importer, { imports }]) =>
        imports
          .filter(({ kind, path }) => kind === 'dynamic-import' && inputs[path]?.format === 'cjs')
          .map(({ path }) => ({
            text: `${importer} loads the CommonJS ${path} lazily: import it in a module of ours, and load that lazily`,
          })),
      );
      return { errors };
    });
  },
};

/** The command and its libraries, split by role, so that each still loads only itself. */
export const bundleOptions = {
  absWorkingDir: root,
  entryPoints: [join(cli, 'dist/main.js')],
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  // Native addons cannot be bundled, so the root package depends on them. The last two are speed-ups we do without.
  external: [
    ...Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
    'utf-8-validate',
    'msgpackr-extract',
  ],
  metafile: true,
  plugins: [refuseLazyCommonJs],
  // Bundled CommonJS still calls `require` for Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
} as const satisfies BuildOptions;
