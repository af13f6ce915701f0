import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { run, tempDir, type ProgramOptions } from '@wayleave/testkit';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

/** The environment of someone's own shell: nothing that npm, pnpm or vitest added on the way here. */
export function freshShell(): Record<string, string | undefined> {
  const added = Object.keys(process.env).filter((name) =>
    /^(npm_(?!config_(registry|cache|userconfig))|pnpm_|NX_|VITEST|NODE_(PATH|ENV)$|INIT_CWD$)/i.test(name),
  );
  return {
    ...Object.fromEntries(added.map((name) => [name, undefined])),
    PATH: process.env.PATH?.split(':')
      .filter((folder) => !folder.includes('node_modules'))
      .join(':'),
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_update_notifier: 'false',
  };
}

/** Runs a program that has to succeed, and gives its stdout. */
export async function succeed(program: string, args: readonly string[], options: ProgramOptions): Promise<string> {
  const { code, stdout, stderr } = await run(program, args, { ...options, env: { ...freshShell(), ...options.env } });
  if (code !== 0) throw new Error(`${program} ${args.join(' ')} ended with ${code}\n${stdout}${stderr}`);
  return stdout;
}

/** A new repository that holds the work tree as it is now, with nothing installed or built. */
export async function freshClone(): Promise<string> {
  const cwd = join(tempDir(), 'wayleave');
  const listing = await succeed('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: CHECKOUT,
  });
  for (const file of listing.split('\0')) {
    if (file !== '' && existsSync(join(CHECKOUT, file))) cpSync(join(CHECKOUT, file), join(cwd, file));
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '--all'], [...identity, 'commit', '--message', 'Copy']])
    await succeed('git', args, { cwd });
  return cwd;
}

/** The fenced blocks of one language in a Markdown file. */
export function codeBlocks(file: string, language: string): string[] {
  const fence = new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms');
  return [...readFileSync(file, 'utf8').matchAll(fence)].map(([, code = '']) => code);
}

/** The lines of each shell block in the README. */
export function readmeCommands(): string[][] {
  return codeBlocks(join(CHECKOUT, 'README.md'), 'sh').map((block) => block.trim().split('\n'));
}
