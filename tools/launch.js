// Behind every npm script. It runs before anything is installed, so it uses no package.
import { spawnSync } from 'node:child_process';
import { lstatSync, mkdirSync, readdirSync, readFileSync, realpathSync, statSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { env, node, pnpm, pnpmCommand, root, step } from './launch-steps.js';

const modifiedAt = (path) => statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const textOf = (path) => (modifiedAt(path) ? readFileSync(new URL(path, root), 'utf8').replaceAll('\r', '') : '');

/** Compiling is also the type check: it covers the source and leaves the tests out. */
async function build() {
  await install();
  await step('building', pnpmCommand(['exec', 'nx', 'run-many', '--target', 'build']));
  await step('bundling', node('tools/dist/package/bundle-checkout.js'));
}

/** nx runs each package's script through pnpm, which npx may have to fetch. The compiler alone needs no network. */
async function buildToStart() {
  await install();
  await step('building', node('node_modules/typescript/bin/tsc', '--build', 'tools'));
  const addonIsOld = readdirSync(new URL('packages/splice/native', root)).some(
    (name) => modifiedAt(`packages/splice/native/${name}`) > modifiedAt('packages/splice/dist/splice.node'),
  );
  if (process.platform === 'linux' && addonIsOld) await step('building the addon', node('packages/splice/build.js'));
  await step('bundling', node('tools/dist/package/bundle-checkout.js'));
}

/** pnpm keeps a copy of the part of the lockfile that it has installed. */
async function install() {
  const installed = textOf('node_modules/.pnpm/lock.yaml');
  if (installed && textOf('pnpm-lock.yaml').endsWith(installed)) return;
  await step('installing dependencies from the npm registry', pnpmCommand(['install', '--frozen-lockfile']));
}

function lint() {
  pnpm(['exec', 'oxlint', '--type-aware', '--deny-warnings']);
  pnpm(['exec', 'oxfmt', '--check']);
  pnpm(['exec', 'knip']);
}

/**
 * In `npm install -g git+…`, npm's inner install inherits the global flag and links the prefix to this temporary
 * clone, which it then deletes. An empty folder in the link's place lets the outer install finish properly.
 */
function undoGlobalLinkToTemporaryClone() {
  const { npm_config_global: global, npm_config_global_prefix: prefix } = process.env;
  const here = realpathSync(root);
  if (global !== 'true' || !prefix || !/[\\/]tmp[\\/]git-clone[^\\/]*$/.test(here)) return;
  const link = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'wayleave');
  if (!lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink() || realpathSync(link) !== here) return;
  unlinkSync(link);
  mkdirSync(link);
}

const tasks = {
  async prepare() {
    await step('packing', node('tools/dist/package/bundle.js'));
    await step('building the addon', node('packages/splice/build.js', 'bundle/dist/splice.node'));
    undoGlobalLinkToTemporaryClone();
  },
  build() {},
  lint,
  format: () => pnpm(['exec', 'oxfmt']),
  test(args) {
    lint();
    const vitest = ['vitest', 'run', '--passWithNoTests', ...args];
    pnpm(['exec', ...vitest, '--project', 'unit', '--project', 'e2e']);
    pnpm(['exec', 'sh', 'tools/in-namespace.sh', ...vitest, '--project', 'netns']);
  },
  docs: () => pnpm(['exec', 'vitest', 'run', 'tools/src/options-page.test.ts', '--update']),
  fuzz([seconds = '15', ...filters]) {
    env.FUZZ_SECONDS = seconds;
    pnpm(['exec', 'vitest', 'run', '--testTimeout', '0', ...(filters.length > 0 ? filters : ['.fuzz.test.ts'])]);
  },
  soak([connections = '100000']) {
    env.SOAK_CONNECTIONS = connections;
    pnpm(['exec', 'vitest', 'run', 'e2e/tests/soak.test.ts']);
  },
  bench(args) {
    // The condition picks testkit's compiled code, where vitest reads its source.
    const bench = [process.execPath, '--conditions=compiled', 'tools/dist/bench/main.js', ...args];
    process.exitCode =
      spawnSync('sh', ['tools/in-namespace.sh', ...bench], { cwd: root, stdio: 'inherit' }).status ?? 1;
  },
  // The command runs in this very process, so signals and the exit code need no forwarding.
  async start(args) {
    const bin = new URL('packages/cli/bin/wayleave.js', root);
    process.chdir(process.env.INIT_CWD ?? '.');
    process.argv = [process.execPath, fileURLToPath(bin), ...(args.length > 0 ? args : ['up'])];
    await import(bin.href);
  },
};

const [task, ...args] = process.argv.slice(2);
// pnpm runs `prepare` as part of the install that `build` starts.
if (task === 'prepare' && process.env.npm_config_user_agent?.startsWith('pnpm')) process.exit();
await (task === 'start' ? buildToStart() : build());
await tasks[task](args);
