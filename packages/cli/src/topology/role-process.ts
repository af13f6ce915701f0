import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { WayleaveError } from '@wayleave/core';
import type { Environment, ReadyMessage } from '@wayleave/daemon';
import { WAYLEAVE_BIN } from '../installation.ts';

/** One line of a role's stderr. A line that is not JSON becomes the `msg` of an error. */
export interface LogRecord {
  level: string;
  msg: string;
  [field: string]: unknown;
}

export interface RoleExit {
  code: number | null;
  signal: NodeJS.Signals | null;
}

export interface RoleProcessOptions {
  env?: Environment | undefined;
  cwd?: string | undefined;
  /** What runs in place of `node`, such as `['prlimit', '--nofile=64', 'node']`. */
  launcher?: readonly [string, ...string[]] | undefined;
}

/** On Windows a signal ends a process outright or is refused, so a role gets a message in its place. */
const hasSignals = (): boolean => process.platform !== 'win32';

/** One `wayleave` daemon as a child process. It ends by itself if this process dies. */
export class RoleProcess extends EventEmitter<{ log: [LogRecord]; health: [problem: string | undefined] }> {
  readonly child: ChildProcessByStdio<Writable, Readable, Readable>;
  /** Rejects with the role's own last words if it exits first. */
  readonly ready: Promise<ReadyMessage>;
  readonly exited: Promise<RoleExit>;

  constructor(args: readonly string[], { env, cwd, launcher = [process.execPath] }: RoleProcessOptions = {}) {
    super();
    const [program, ...programArgs] = launcher;
    // Detached, so that Ctrl-C reaches the supervisor alone and it can stop the roles in order.
    this.child = spawn(program, [...programArgs, WAYLEAVE_BIN, ...args], {
      env,
      cwd,
      detached: true,
      windowsHide: true,
      stdio: ['pipe', 'pipe', 'pipe', 'ipc'],
    }) as RoleProcess['child'];
    this.child.stdin.on('error', () => {});
    this.child.stdout.resume();

    let lastWords = '';
    createInterface({ input: this.child.stderr }).on('line', (line) => {
      const record = parseRecord(line);
      lastWords = record.msg;
      this.emit('log', record);
    });
    this.child.on('error', (error) => (lastWords = error.message));
    this.child.on('message', ({ wayleave, problem }: { wayleave?: string; problem?: string }) => {
      if (wayleave === 'health') this.emit('health', problem);
    });
    this.exited = new Promise((resolve) => this.child.on('close', (code, signal) => resolve({ code, signal })));
    this.ready = new Promise((resolve, reject) => {
      this.child.on(
        'message',
        (message: Partial<ReadyMessage>) => message.wayleave === 'ready' && resolve(message as ReadyMessage),
      );
      void this.exited.then(({ code, signal }) => {
        const message = lastWords || `${args[0]} ended (${signal ?? code}) before it was ready`;
        reject(
          Object.assign(new WayleaveError('ROLE_FAILED', message, { fault: 'local' }), { exitCode: code || undefined }),
        );
      });
    });
    this.ready.catch(() => {});
  }

  /** Sends the signal and waits for the exit. SIGTERM drains; SIGINT does not. */
  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<RoleExit> {
    this.#signal(signal);
    this.resume();
    return this.exited;
  }

  pause(): void {
    if (!hasSignals()) throw new WayleaveError('UNSUPPORTED', 'Windows cannot pause a process', { fault: 'local' });
    this.child.kill('SIGSTOP');
  }

  resume(): void {
    if (hasSignals()) this.child.kill('SIGCONT');
  }

  reload(): void {
    this.#signal('SIGHUP');
  }

  #signal(signal: NodeJS.Signals): void {
    if (hasSignals() || !/^SIG(TERM|INT|HUP)$/.test(signal)) this.child.kill(signal);
    // It fails only if the role has ended already.
    else this.child.send({ wayleave: 'signal', signal }, () => {});
  }
}

function parseRecord(line: string): LogRecord {
  try {
    const record = JSON.parse(line) as Partial<LogRecord> | null;
    if (typeof record?.msg === 'string') return { level: 'info', ...record, msg: record.msg };
  } catch {
    // Usage errors and Node's own warnings are plain text.
  }
  return { level: 'error', msg: line };
}
