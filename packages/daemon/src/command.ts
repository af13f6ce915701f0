import { codeOf, explain, toError } from '@wayleave/core';
import type { HopKindLookup } from '@wayleave/net';
import { ExitCode, exitCodeFor } from './exit-code.ts';
import type { CommandDescription } from './command-description.ts';
import { formatCommandLine, formatHelp } from './options/help.ts';
import type { Schema, Values } from './options/option.ts';
import { overriddenFlags, resolveOptions, type Environment } from './options/resolve-options.ts';
import { textWidth, wrap } from './options/wrap.ts';

export interface Invocation {
  argv: readonly string[];
  env: Environment;
  /** The hops that this program knows, beyond upstream proxies. */
  hopKinds?: HopKindLookup | undefined;
}

export interface Command<S extends Schema = Schema> extends CommandDescription {
  options: S & Schema;
  /** True for a role: it takes the options of every daemon, and says when it is ready. */
  isDaemon: boolean;
  /** Resolves with the exit code. */
  run(invocation: Invocation): Promise<number>;
}

/** A command that does its work and exits. */
export function defineTool<S extends Schema>(
  tool: CommandDescription<S> & { run(options: Values<S>, invocation: Invocation): Promise<number> },
): Command {
  return {
    ...tool,
    isDaemon: false,
    run: async (invocation) => {
      for (const warning of overriddenFlags(tool.options, invocation.argv, tool.argument))
        process.stderr.write(`wayleave ${tool.name}: ${warning}\n`);
      return tool.run(await resolveOptions(tool.options, { ...invocation, argument: tool.argument }), invocation);
    },
  };
}

/** Mistakes in the form of a command line, rather than in one value. */
const SHAPE_ERRORS = new Set(['MISSING_OPTION', 'BAD_ARGUMENT', 'UNKNOWN_OPTION']);

function firstExample({ name, examples: [example] = [] }: Command): string {
  const width = textWidth(process.stderr);
  const more = wrap(`"wayleave ${name} --help" has more.`, width);
  return example ? `\nFor example:\n${formatCommandLine(example[1], width)}\n${more}\n` : '';
}

function asksForHelp(argv: readonly string[]): boolean {
  return argv.find((word) => /^(--|--?h(elp)?)$/.test(word))?.includes('h') ?? false;
}

/** Runs a command as this process's program, and exits with its code. */
export async function runProgram(command: Command, invocation: Partial<Invocation> = {}): Promise<never> {
  const { argv = process.argv.slice(2), env = process.env, hopKinds } = invocation;
  let exitCode: number = ExitCode.ok;
  process.stdout.on('error', () => {});
  try {
    if (asksForHelp(argv)) process.stdout.write(formatHelp(command, textWidth()));
    else exitCode = await command.run({ argv, env, hopKinds });
  } catch (error) {
    const report = codeOf(error) === undefined ? toError(error).stack : explain(error);
    process.stderr.write(`wayleave ${command.name}: ${report}\n`);
    exitCode = exitCodeFor(error);
    const isLost = exitCode === ExitCode.usage && (argv.length === 0 || SHAPE_ERRORS.has(codeOf(error) ?? ''));
    if (isLost && process.stderr.isTTY) process.stderr.write(firstExample(command));
  }
  await flushOutput();
  process.exit(exitCode);
}

/** Exiting drops what a pipe has not taken yet. A reader that is stuck gets only a moment. */
async function flushOutput(): Promise<void> {
  const pending = [process.stdout, process.stderr].filter((stream) => stream.writableLength > 0);
  const flushed = Promise.all(pending.map((stream) => new Promise((resolve) => stream.write('', resolve))));
  await Promise.race([flushed, new Promise((resolve) => setTimeout(resolve, 1000))]);
}
