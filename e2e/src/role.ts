import { readFileSync } from 'node:fs';
import { RoleProcess, WAYLEAVE_BIN, type LogRecord, type RoleProcessOptions } from '@wayleave/cli';
import { formatAddress, type HostPort } from '@wayleave/core';
import type { ReadyMessage } from '@wayleave/daemon';
import { defer, run, tempDir, type ProgramOptions, type ProgramResult } from '@wayleave/testkit';

/** Keeps a test's keys and sockets out of the developer's own folders. */
export function privateHome(): Record<string, string> {
  const home = tempDir();
  return { XDG_STATE_HOME: home, XDG_RUNTIME_DIR: home };
}

/** A real `wayleave` daemon. It is killed when the test ends; a failure shows its log, and a logged bug is a failure. */
export class Role extends RoleProcess {
  readonly records: LogRecord[] = [];
  stdout = '';
  #ready: ReadyMessage | undefined;

  /** `env` is added to this process's environment. */
  constructor(args: readonly string[], options: RoleProcessOptions = {}) {
    super(args, { ...options, env: { ...process.env, ...privateHome(), ...options.env } });
    this.on('log', (record) => this.records.push(record));
    this.child.stdout.on('data', (chunk: Buffer) => (this.stdout += chunk.toString()));
    this.ready.then(
      (message) => (this.#ready = message),
      () => {},
    );
    defer(async ({ failed }) => {
      await this.stop('SIGKILL');
      const bug = this.records.find(({ code }) => code === 'BUG');
      const lines = this.records.slice(-60).map((record) => JSON.stringify(record));
      if (failed || bug) console.error(`--- wayleave ${args.join(' ')}\n${lines.join('\n')}`);
      if (bug) throw new Error(`${args[0]} logged a bug: ${String(bug.stack)}`);
    });
  }

  get link(): string {
    return present(this.#ready?.link, 'link');
  }

  get adminUrl(): string {
    return present(this.#ready?.admin, 'admin port').url;
  }

  /** Of the first listener, or the first with this scheme. */
  url(scheme?: string): string {
    return this.#endpoint(scheme).url;
  }

  address(scheme?: string): HostPort & { text: string } {
    const { address } = this.#endpoint(scheme);
    return { ...present('host' in address ? address : undefined, 'port'), text: formatAddress(address) };
  }

  /** The first record, past or to come, whose `msg` matches or that has these fields. `from` skips earlier ones. */
  logged(wanted: RegExp | Record<string, unknown>, from = 0): Promise<LogRecord> {
    const matches = (record: LogRecord): boolean =>
      wanted instanceof RegExp
        ? wanted.test(record.msg)
        : Object.entries(wanted).every(([key, value]) => record[key] === value);
    return new Promise((resolve, reject) => {
      const look = (): void => {
        const record = this.records.slice(from).find(matches);
        if (!record) return;
        this.off('log', look);
        resolve(record);
      };
      this.on('log', look);
      look();
      void this.exited.then(() => reject(new Error('the role ended without logging the record')));
    });
  }

  residentBytes(): number {
    return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${this.child.pid}/status`, 'utf8'))?.[1]) * 1024;
  }

  #endpoint(scheme: string | undefined): ReadyMessage['endpoints'][number] {
    return present(
      this.#ready?.endpoints.find((each) => scheme === undefined || each.scheme === scheme),
      `${scheme ?? 'such'} listener`,
    );
  }
}

function present<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`the role has no ${what}`);
  return value;
}

/** Starts `wayleave ARGS` and waits until it is ready. */
export async function start(args: readonly string[], options?: RoleProcessOptions): Promise<Role> {
  const role = new Role(args, options);
  await role.ready;
  return role;
}

/** Runs `wayleave ARGS` to its end. */
export function wayleave(
  args: readonly string[],
  options: ProgramOptions & { input?: string | Buffer } = {},
): Promise<ProgramResult> {
  return run(process.execPath, [WAYLEAVE_BIN, ...args], { ...options, env: { ...privateHome(), ...options.env } });
}
