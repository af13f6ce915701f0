import { every, explain, UsageError, type Clock } from '@wayleave/core';
import { chooseVersion, formatPtMessage, type PtMessage } from '@wayleave/core/pt';
import { ExitCode, type Environment } from '@wayleave/daemon';

const PARENT_CHECK_MS = 1000;
const MAX_BACKLOG_BYTES = 1024 * 1024;

const EXIT_CODES = {
  'VERSION-ERROR': ExitCode.config,
  'ENV-ERROR': ExitCode.usage,
  'PROXY-ERROR': ExitCode.unavailable,
};

/** True when a parent such as tor started this process. Otherwise a person did, and mistakes are fatal and plain. */
export function isManaged(ptVersion: string | undefined, env: Environment): boolean {
  const signs = ['MANAGED_TRANSPORT_VER', 'CLIENT_TRANSPORTS', 'SERVER_TRANSPORTS'];
  return ptVersion !== undefined || signs.some((name) => env[`TOR_PT_${name}`] !== undefined);
}

/** Whoever reads our stdout, in the version of the IPC protocol that they speak. */
export class Parent {
  readonly managed: boolean;
  readonly version: string;
  readonly #pid = process.ppid;

  /** Throws, having told the parent, when there is no version in common. */
  constructor(ptVersion: string | undefined, env: Environment) {
    this.managed = isManaged(ptVersion, env);
    const offered = this.managed ? (ptVersion ?? env.TOR_PT_MANAGED_TRANSPORT_VER) : '2';
    this.version = chooseVersion(offered ?? '') ?? '';
    if (offered === undefined) {
      throw this.refuse('ENV-ERROR', new UsageError('MISSING_OPTION', 'TOR_PT_MANAGED_TRANSPORT_VER is missing'));
    }
    if (this.version === '') {
      const error = new UsageError('PT_NO_VERSION', 'the parent offers neither version 1 nor 2 of the IPC protocol');
      throw this.refuse('VERSION-ERROR', error, 'no-version');
    }
  }

  /** Version 2 has errors on stderr, but tor reads only stdout. */
  tell(message: PtMessage): void {
    const stream = message.keyword.endsWith('-ERROR') && this.version !== '1' ? process.stderr : process.stdout;
    if (stream.writable && stream.writableLength < MAX_BACKLOG_BYTES) stream.write(`${formatPtMessage(message)}\n`);
  }

  /** Reports a fatal error, and gives it back with the exit code that goes with the keyword. */
  refuse(keyword: keyof typeof EXIT_CODES, error: Error, message = explain(error)): Error {
    if (!this.managed) return error;
    this.tell({ keyword, message });
    return Object.assign(error, { exitCode: EXIT_CODES[keyword] });
  }

  /** Resolves when a managing parent has died or, if asked, when stdin closes. */
  gone(watchStdin: boolean, clock: Clock): Promise<void> {
    return new Promise((resolve) => {
      if (watchStdin)
        process.stdin
          .on('end', resolve)
          .on('error', () => resolve())
          .resume();
      // This timer also keeps a process alive that has no listener, as section 1.2.2.1 requires.
      if (this.managed) every(clock, PARENT_CHECK_MS, () => process.ppid !== this.#pid && resolve());
    });
  }
}
