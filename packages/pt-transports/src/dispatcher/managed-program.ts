// The parent's side of the IPC interface.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { codeOf, ProtocolError, toError, WayleaveError, type Clock } from '@wayleave/core';
import { parsePtMessage, type PtMessage } from '@wayleave/core/pt';
import type { Environment } from '@wayleave/daemon';
import { guardStep, systemClock } from '@wayleave/net';

/** How long each way of asking the program to stop gets (section 1.3). */
const STOP_STEP_MS = 2000;

export interface LaunchOptions {
  /** The program and its arguments, such as `['obfs4proxy']` or `['wayleave', 'pt']`. */
  command: readonly [string, ...string[]];
  transports: readonly string[];
  /** The folder for its keys. */
  state: string;
  /** The versions of the IPC protocol to offer. The default is 2 and 1. */
  versions?: readonly string[] | undefined;
  /** In place of this process's environment. */
  env?: Environment | undefined;
  /** Told of every line that it writes in the protocol, LOG and STATUS among them. */
  onMessage?: ((message: PtMessage) => void) | undefined;
  /** For it to finish starting. The default is 30 s. */
  timeoutMs?: number | undefined;
  signal?: AbortSignal | undefined;
  clock?: Clock | undefined;
}

export interface ManagedProgram {
  readonly version: string;
  readonly pid: number | undefined;
  /** Why a transport did not start, by its name. */
  readonly errors: ReadonlyMap<string, string>;
  /** Resolves with its exit code, or the signal that ended it. */
  readonly exited: Promise<number | NodeJS.Signals | null>;
  /** Closes its stdin and, for as long as it stays, sends SIGTERM and then SIGKILL. */
  close(): Promise<void>;
}

/** Resolves once the program has said DONE, with all that it said until then. */
export async function launchProgram(
  options: LaunchOptions,
  variables: Environment,
): Promise<{ program: ManagedProgram; messages: PtMessage[] }> {
  const { command, versions = ['2', '1'], clock = systemClock } = options;
  const [name, ...args] = command;
  const inherited = Object.entries(options.env ?? process.env).filter(([key]) => !key.startsWith('TOR_PT_'));
  const child = spawn(name, args, {
    env: {
      ...Object.fromEntries(inherited),
      TOR_PT_MANAGED_TRANSPORT_VER: versions.join(','),
      TOR_PT_STATE_LOCATION: resolve(options.state),
      TOR_PT_EXIT_ON_STDIN_CLOSE: '1',
      ...variables,
    },
  });
  child.stdin.on('error', () => {});
  const exited = new Promise<number | NodeJS.Signals | null>((done) =>
    child.on('close', (code, signal) => done(code ?? signal)),
  );

  async function close(): Promise<void> {
    child.stdin.end();
    const timers = (['SIGTERM', 'SIGKILL'] as const).map((signal, step) => {
      return clock.after((step + 1) * STOP_STEP_MS, () => child.kill(signal));
    });
    await exited;
    for (const timer of timers) timer.cancel();
  }

  const errors = new Map<string, string>();
  try {
    const messages = await readUntilDone(child, options, errors);
    const version = messages.find((message) => message.keyword === 'VERSION')?.version ?? '';
    if (!versions.includes(version))
      throw new ProtocolError('PT_BAD_MESSAGE', `${name} chose no version that was offered`);
    return { program: { version, pid: child.pid, errors, exited, close }, messages };
  } catch (error) {
    await close();
    throw error;
  }
}

function readUntilDone(
  child: ChildProcessWithoutNullStreams,
  options: LaunchOptions,
  errors: Map<string, string>,
): Promise<PtMessage[]> {
  const [name] = options.command;
  let stopGuard = (): void => {};
  return new Promise<PtMessage[]>((done, fail) => {
    const messages: PtMessage[] = [];
    let starting = true;
    stopGuard = guardStep(`starting ${name}`, options, fail);

    function onLine(line: string): void {
      const message = parsePtMessage(line);
      if (!message) return;
      options.onMessage?.(message);
      if (starting) messages.push(message);
      if ('transport' in message && 'message' in message) errors.set(message.transport, message.message);
      else if ('message' in message) {
        throw new ProtocolError(`PT_${message.keyword.replace('-', '_')}`, `${name} did not start: ${message.message}`);
      }
      if (message.keyword !== 'CMETHODS' && message.keyword !== 'SMETHODS') return;
      starting = false;
      done(messages);
    }

    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on('line', (line) => {
        try {
          onLine(line);
        } catch (error) {
          fail(toError(error));
        }
      });
    }
    child.on('error', (cause) => {
      const details = { fault: 'user', cause, hint: "check the program's path" } as const;
      fail(new WayleaveError('PT_NOT_LAUNCHED', `cannot run ${name}: ${codeOf(cause)}`, details));
    });
    child.on('close', (code, signal) =>
      fail(new ProtocolError('PT_EXITED', `${name} ended (${signal ?? code}) as it started`)),
    );
  }).finally(() => stopGuard());
}
