import { readFileSync } from 'node:fs';
import { explain, UsageError } from '@wayleave/core';
import { ExitCode, runProgram } from '@wayleave/daemon';
import { textWidth } from '@wayleave/daemon/internal/text';
import { loadAllCommands, loadCommand } from './commands/index.ts';
import { hopKinds } from './hop-kinds.ts';

export async function main([name, ...argv]: readonly string[]): Promise<void> {
  if (name === 'help' && argv[0] !== undefined) return main([argv[0], '--help']);
  if (name === undefined || /^(help|--?h(elp)?)$/.test(name)) return void process.stdout.write(await overview());
  if (/^--?version$/.test(name)) return void process.stdout.write(`${version()}\n`);
  try {
    await runProgram(await loadCommand(name), { argv, hopKinds });
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    process.stderr.write(`wayleave: ${explain(error)}\n`);
    process.exitCode = ExitCode.usage;
  }
}

async function overview(): Promise<string> {
  const { formatOverview } = await import('./commands/overview.ts');
  return formatOverview(await loadAllCommands(), textWidth());
}

function version(): string {
  return (JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')) as { version: string }).version;
}
