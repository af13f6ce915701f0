import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { defer } from './cleanup.ts';
import { findProgram } from './peers.ts';

export interface ProgramOptions {
  /** Added to this process's environment. */
  env?: Record<string, string | undefined> | undefined;
  cwd?: string | undefined;
}

/** Another program, killed with all its children when the test ends. Its output is shown if the test failed. */
export class Program {
  readonly child: ChildProcessWithoutNullStreams;
  readonly exited: Promise<number | NodeJS.Signals | null>;
  stdout = '';
  stderr = '';

  constructor(name: string, args: readonly string[], { env, cwd }: ProgramOptions = {}) {
    const program = findProgram(name) ?? name;
    // setpriv takes the child down even when this process is killed outright.
    const setpriv = findProgram('setpriv');
    const fullArgs = setpriv ? ['--pdeathsig', 'KILL', program, ...args] : args;
    this.child = spawn(setpriv ?? program, fullArgs, { env: { ...process.env, ...env }, cwd, detached: true });
    this.child.on('error', (error) => (this.stderr += error.message));
    this.child.stdin.on('error', () => {});
    this.child.stdout.on('data', (chunk: Buffer) => (this.stdout += chunk.toString()));
    this.child.stderr.on('data', (chunk: Buffer) => (this.stderr += chunk.toString()));
    this.exited = new Promise((resolve) => this.child.on('close', (code, signal) => resolve(code ?? signal)));
    defer(async ({ failed }) => {
      await this.kill();
      if (failed)
        console.error(`--- ${name} ${args.join(' ')}\n${this.stdout.slice(-4000)}${this.stderr.slice(-8000)}`);
    });
  }

  /** Waits until stdout or stderr matches. */
  waitFor(pattern: RegExp): Promise<RegExpExecArray> {
    return new Promise((resolve, reject) => {
      const look = (): void => {
        const match = pattern.exec(this.stdout) ?? pattern.exec(this.stderr);
        if (!match) return;
        for (const stream of [this.child.stdout, this.child.stderr]) stream.off('data', look);
        resolve(match);
      };
      for (const stream of [this.child.stdout, this.child.stderr]) stream.on('data', look);
      look();
      void this.exited.then((how) => reject(new Error(`it ended (${how}) without printing ${pattern}`)));
    });
  }

  async kill(): Promise<void> {
    try {
      if (this.child.pid !== undefined) process.kill(-this.child.pid, 'SIGKILL');
    } catch {
      // The whole group has ended already.
    }
    for (const stream of [this.child.stdout, this.child.stderr]) stream.destroy();
    await this.exited;
  }
}

export interface ProgramResult {
  code: number | NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

/** Runs a program to its end. */
export async function run(
  name: string,
  args: readonly string[],
  options: ProgramOptions & { input?: string | Buffer } = {},
): Promise<ProgramResult> {
  const program = new Program(name, args, options);
  program.child.stdin.end(options.input);
  const code = await program.exited;
  return { code, stdout: program.stdout, stderr: program.stderr };
}
