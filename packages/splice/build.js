// Compiles native/splice.c to dist/splice.node, or to the path given. It never fails: the addon is optional.
// node-gyp would download headers, so the compiler is called directly with those that ship beside this Node.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

function build(output) {
  if (process.platform !== 'linux') throw new Error('it is for Linux');
  const headers = join(dirname(process.execPath), '..', 'include', 'node');
  if (!existsSync(join(headers, 'node_api.h'))) throw new Error(`Node's headers are not in ${headers}`);
  const compiler = process.env.CC || 'cc';
  // A running process has the old file mapped, so it is replaced and never written over.
  const draft = `${output}.${process.pid}.tmp`;
  mkdirSync(dirname(output), { recursive: true });
  const flags = ['-O2', '-Wall', '-Wextra', '-shared', '-fPIC', '-fvisibility=hidden', '-isystem', headers];
  const { status, error } = spawnSync(compiler, [...flags, '-o', draft, beside('native/splice.c')], {
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) throw new Error(error ? `there is no C compiler called ${compiler}` : `${compiler} failed`);
  renameSync(draft, output);
}

try {
  build(process.argv[2] ?? beside('dist/splice.node'));
} catch (error) {
  console.error(`wayleave: the splice addon is not built (${error.message}); bytes will be copied instead`);
}
