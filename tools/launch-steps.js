// How launch.js runs other programs, and what a person sees of them.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const root = new URL('..', import.meta.url);
const { packageManager } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));

// npm hands its own mode down to scripts, and the inner install must not inherit it.
const inheritedMode = /^npm_config_(global|prefix|location|force|dry_run)$/i;
export const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !inheritedMode.test(name))),
  NX_DAEMON: 'false',
  NX_NO_CLOUD: 'true',
  NX_TUI: 'false',
};

export const node = (...args) => [process.execPath, ...args];

/** The pinned pnpm. On Windows `npx` is a batch file, which only a shell may start, so Node runs the script behind it. */
export function pnpmCommand(args) {
  const script = [
    join(dirname(process.env.npm_execpath ?? process.execPath), 'npx-cli.js'),
    join(dirname(process.execPath), 'node_modules/npm/bin/npx-cli.js'),
  ].find((path) => existsSync(path));
  return [...(script ? node(script) : ['npx']), '--yes', '--prefer-offline', packageManager, ...args];
}

/** Runs pnpm with its output shown. */
export function pnpm(args) {
  const [program, ...rest] = pnpmCommand(args);
  const { status, error } = spawnSync(program, rest, { cwd: root, env, stdio: 'inherit' });
  if (status !== 0) fail(`"pnpm ${args.join(' ')}"`, status, error);
}

/** Runs a command under a line of progress. Its output is shown only when it fails, and then on stderr. */
export async function step(doing, [program, ...args]) {
  const endProgress = showProgress(`wayleave: ${doing}`);
  const child = spawn(program, args, { cwd: root, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => output.push(chunk));
  const { status, error } = await new Promise((resolve) => {
    child.on('error', (cause) => resolve({ error: cause })).on('close', (code) => resolve({ status: code }));
  });
  endProgress();
  if (status === 0) return;
  await new Promise((resolve) => process.stderr.write(Buffer.concat(output), resolve));
  fail(doing, status, error);
}

/** On a terminal the line counts the seconds, and is wiped at the end. */
function showProgress(text) {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb') {
    console.error(text);
    return () => {};
  }
  const draw = (line) => stderr.write(`\r\x1b[K${line.slice(0, (stderr.columns || 80) - 1)}`);
  let seconds = 0;
  draw(text);
  const timer = setInterval(() => draw(`${text} (${++seconds} s)`), 1000);
  return () => {
    clearInterval(timer);
    draw('');
  };
}

function fail(what, status, error) {
  console.error(`wayleave: ${what} failed${error ? `: ${error.message}` : ''}`);
  process.exit(status ?? 1);
}
