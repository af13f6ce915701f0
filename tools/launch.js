// Behind every npm script. It runs before anything is installed, so it imports only Node's own modules.
import { spawnSync } from 'node:child_process';
import { lstatSync, mkdirSync, readFileSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = new URL('..', import.meta.url);
const { packageManager } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));

// npm hands its own mode down to scripts, and the inner install must not inherit it.
const inheritedMode = /^npm_config_(global|prefix|location|force|dry_run)$/i;
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !inheritedMode.test(name))),
  NX_DAEMON: 'false',
  NX_NO_CLOUD: 'true',
  NX_TUI: 'false',
};

/** Runs the pinned pnpm. A quiet step shows its output only when it fails, and then on stderr. */
function pnpm(args, { quiet = false } = {}) {
  const { status, error, stdout, stderr } = spawnSync('npx', ['--yes', packageManager, ...args], {
    cwd: root,
    env,
    stdio: quiet ? ['ignore', 'pipe', 'pipe'] : 'inherit',
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status === 0) return;
  if (quiet) process.stderr.write(`${stdout ?? ''}${stderr ?? ''}`);
  console.error(`wayleave: "pnpm ${args.join(' ')}" failed${error ? `: ${error.message}` : ''}`);
  process.exit(status ?? 1);
}

/** Compiling is also the type check: it covers the source and leaves the tests out. */
function build() {
  console.error('wayleave: installing and building');
  pnpm(['install', '--frozen-lockfile'], { quiet: true });
  pnpm(['exec', 'nx', 'run-many', '--target', 'build'], { quiet: true });
  pnpm(['exec', 'node', 'tools/dist/package/bundle-checkout.js'], { quiet: true });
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
  prepare() {
    pnpm(['exec', 'node', 'tools/dist/package/bundle.js'], { quiet: true });
    pnpm(['exec', 'node', 'packages/splice/build.js', 'bundle/dist/splice.node'], { quiet: true });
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
build();
await tasks[task](args);
