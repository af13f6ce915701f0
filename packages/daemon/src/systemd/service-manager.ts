import { spawn } from 'node:child_process';
import { readdir } from 'node:fs/promises';
import { every, type Clock } from '@wayleave/core';
import type { Logger } from '@wayleave/net';
import { unitFolder } from '../control/runtime-folder.ts';
import type { Running } from '../daemon.ts';
import type { Environment } from '../options/resolve-options.ts';
import { StateFolder } from '../state-folder.ts';

/** Time for the process to end once its drain is over. */
const STOP_MARGIN_MS = 5000;
const PINGS_PER_DEADLINE = 3;

/** Tells systemd how the service is doing, as sd_notify(3) describes. Node has no Unix datagrams, so a program does. */
export class ServiceManager {
  readonly #env: Environment;
  readonly #log: Logger;
  #queue = Promise.resolve();
  #pinging = false;

  /** Starts feeding the watchdog. The event loop does it, so a process that is stuck is restarted. */
  constructor(env: Environment, log: Logger, clock: Clock) {
    this.#env = env;
    this.#log = log;
    const deadlineMs = Number(env.WATCHDOG_USEC) / 1000;
    if (deadlineMs > 0 && Number(env.WATCHDOG_PID ?? process.pid) === process.pid) {
      every(clock, deadlineMs / PINGS_PER_DEADLINE, () => void this.#ping());
    }
  }

  /** Settles when all that was said so far has been sent. */
  get flushed(): Promise<void> {
    return this.#queue;
  }

  ready(status: string): Promise<void> {
    return this.#send('READY=1', `STATUS=${status}`);
  }

  /** A link may hold a secret, so a unit's stdout is not logged. It is kept where only root and the service can read. */
  async keepLinks({ link, links = new Map<string, string>() }: Pick<Running, 'link' | 'links'>): Promise<void> {
    const path = unitFolder(this.#env);
    if (path === undefined) return;
    const keep = (file: string, text: string): Promise<void> =>
      new StateFolder(path).write(file, `${text}\n`).catch(({ message }: Error) => this.#log.warn(message));
    if (link !== undefined) await keep('link', link);
    for (const [name, each] of links) await keep(`links/${name}`, each);
  }

  /** The names of the service's credentials. They are copies made at its start, so a reload cannot see a change. */
  async credentials(): Promise<string[]> {
    const folder = this.#env.CREDENTIALS_DIRECTORY;
    return folder ? readdir(folder).catch(() => []) : [];
  }

  reloading(): Promise<void> {
    return this.#send('RELOADING=1', `MONOTONIC_USEC=${process.hrtime.bigint() / 1000n}`);
  }

  /** Also asks for as long as the drain may take, whatever `TimeoutStopSec` says. */
  stopping(drainMs: number): Promise<void> {
    return this.#send('STOPPING=1', 'STATUS=draining', `EXTEND_TIMEOUT_USEC=${(drainMs + STOP_MARGIN_MS) * 1000}`);
  }

  async #ping(): Promise<void> {
    if (this.#pinging) return;
    this.#pinging = true;
    await this.#send('WATCHDOG=1');
    this.#pinging = false;
  }

  /** One at a time, since their order matters. It never rejects. */
  #send(...assignments: string[]): Promise<void> {
    this.#queue = this.#queue
      .then(() => runNotify(assignments, this.#env))
      .catch(({ message }: Error) => this.#log.warn({ code: 'NOTIFY_FAILED' }, `cannot notify systemd: ${message}`));
    return this.#queue;
  }
}

function runNotify(assignments: readonly string[], { PATH, NOTIFY_SOCKET }: Environment): Promise<void> {
  return new Promise((resolve, reject) => {
    spawn('systemd-notify', assignments, { env: { PATH, NOTIFY_SOCKET }, stdio: 'ignore' })
      .on('error', reject)
      .on('exit', (code) => (code === 0 ? resolve() : reject(new Error('systemd-notify failed'))));
  });
}
