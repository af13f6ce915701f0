import { EventEmitter, once } from 'node:events';
import { parseHostPort, toError, WayleaveError, type Clock, type HostPort, type Timer } from '@wayleave/core';
import type { Environment, Health, ReadyMessage } from '@wayleave/daemon';
import type { Logger } from '@wayleave/net';
import type { RolePlan } from './plan.ts';
import { fieldOf } from './references.ts';
import { inFileTerms, roleEnvironment, withPinnedPorts, type OptionTexts } from './role-environment.ts';
import { RoleProcess, type LogRecord } from './role-process.ts';

const FIRST_DELAY_MS = 100;
const MAX_DELAY_MS = 30_000;
/** A role that ran this long was healthy, and its next failure starts the back-off anew. */
const HEALTHY_AFTER_MS = 60_000;
const KILL_AFTER_MS = 5000;

export type RoleState = 'starting' | 'ready' | 'paused' | 'restarting' | 'stopped';

export interface Supervision {
  log: Logger;
  clock: Clock;
  env: Environment;
  health: Health | undefined;
  folder: string;
  /** The role's options, with the references filled in as they stand now. */
  options(): OptionTexts;
}

/** One role of a topology. It comes back, on the same ports, whenever it ends unasked. */
export class SupervisedRole extends EventEmitter<{ ready: []; log: [LogRecord] }> {
  readonly name: string;
  readonly command: string;
  /** The roles it refers to. */
  readonly uses: readonly string[];
  readonly #plan: RolePlan;
  readonly #supervision: Supervision;
  #state: RoleState = 'stopped';
  #restarts = 0;
  #process: RoleProcess | undefined;
  #lastReady: ReadyMessage | undefined;
  #startedWith = '';
  #failures = 0;
  #retry: Timer | undefined;

  /** @internal */
  constructor(plan: RolePlan, supervision: Supervision) {
    super();
    this.#plan = plan;
    this.#supervision = supervision;
    ({ name: this.name, command: this.command, uses: this.uses } = plan);
  }

  get state(): RoleState {
    return this.#state;
  }

  get restarts(): number {
    return this.#restarts;
  }

  get pid(): number | undefined {
    return this.#process?.child.pid;
  }

  /** @internal */
  get hasLink(): boolean {
    return this.#lastReady?.link !== undefined;
  }

  get link(): string {
    return this.field('link');
  }

  get adminUrl(): string {
    return this.field('admin');
  }

  /** Of the first listener, or the first with this scheme. */
  url(scheme?: string): string {
    return this.field('url', scheme);
  }

  address(scheme?: string): HostPort {
    return parseHostPort(this.field('address', scheme));
  }

  /** @internal */
  field(name: string, scheme?: string): string {
    if (this.#lastReady) return fieldOf(this.name, this.#lastReady, name, scheme);
    throw new WayleaveError('ROLE_FAILED', `the role "${this.name}" has not started`, { fault: 'local' });
  }

  /** Resolves when the role is ready: at once if it is, or else after its next start. */
  async ready(): Promise<void> {
    if (this.#state !== 'ready' && this.#state !== 'paused') await once(this, 'ready');
  }

  /** Starts a stopped role. A failure to start rejects, and is not retried. */
  async start(): Promise<void> {
    if (this.#state !== 'stopped') return this.ready();
    await this.#process?.exited;
    await this.#launch('starting');
  }

  /** Ends the role for good, or until `start`. SIGTERM lets it drain. */
  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    this.#state = 'stopped';
    this.#retry?.cancel();
    const process = this.#process;
    const lastResort =
      signal === 'SIGTERM'
        ? undefined
        : this.#supervision.clock.after(KILL_AFTER_MS, () => process?.child.kill('SIGKILL'));
    await process?.stop(signal);
    lastResort?.cancel();
  }

  /** Ends the process as a crash would. The role is then restarted, unless it has `restart = false`. */
  async kill(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    await this.#process?.stop(signal);
  }

  /** Freezes the process with SIGSTOP: its sockets stay open, and nothing answers. */
  pause(): void {
    this.#process?.pause();
    if (this.#state === 'ready') this.#state = 'paused';
  }

  resume(): void {
    this.#process?.resume();
    if (this.#state === 'paused') this.#state = 'ready';
  }

  reload(): void {
    if (this.#state === 'ready') this.#process?.reload();
  }

  /** Restarts the role if a value it refers to is no longer what it was started with. @internal */
  follow(): void {
    if (this.#state === 'ready' && JSON.stringify([...this.#supervision.options()]) !== this.#startedWith)
      void this.kill('SIGINT');
  }

  async #launch(state: 'starting' | 'restarting'): Promise<void> {
    const { clock, env, folder } = this.#supervision;
    const wanted = this.#supervision.options();
    const options = this.#lastReady ? withPinnedPorts(wanted, this.#plan, this.#lastReady) : wanted;
    const process = new RoleProcess([this.command], {
      env: { ...roleEnvironment(env, options), WAYLEAVE_SEND_HEALTH: '1' },
      cwd: folder,
    });
    const startedAt = clock.now();
    this.#process = process;
    this.#state = state;
    this.#startedWith = JSON.stringify([...wanted]);
    process.on('log', (record) => this.emit('log', record));
    process.on('health', (problem) => this.#report(problem));
    void process.exited.then((exit) => this.#onExit(exit.signal ?? `code ${exit.code}`, clock.now() - startedAt));
    try {
      this.#lastReady = await process.ready;
    } catch (thrown) {
      const error = toError(thrown);
      error.message = inFileTerms(error.message, this.#plan);
      throw error;
    }
    if (this.#state !== state) return;
    this.#report(undefined);
    this.#state = 'ready';
    this.emit('ready');
  }

  #report(problem: string | undefined): void {
    const { health } = this.#supervision;
    if (problem === undefined) health?.recovered(this.name);
    else health?.waitingFor(this.name, problem);
  }

  #onExit(how: string, ranMs: number): void {
    const { log, clock } = this.#supervision;
    this.#process = undefined;
    if (this.#state === 'stopped') return;
    if (this.#state === 'starting' || !this.#plan.restart) {
      if (this.#state !== 'starting') log.warn(`${this.name} ended (${how})`);
      this.#state = 'stopped';
      return this.#report(undefined);
    }
    if (ranMs >= HEALTHY_AFTER_MS) this.#failures = 0;
    const delayMs = Math.min(FIRST_DELAY_MS * 2 ** this.#failures++, MAX_DELAY_MS);
    log.warn({ delayMs }, `${this.name} ended (${how}), and restarts in ${delayMs / 1000} s`);
    this.#state = 'restarting';
    this.#report(`it ended (${how})`);
    this.#retry = clock.after(delayMs, () => {
      this.#restarts++;
      // Its log says why it failed, and its exit brings the next try.
      this.#launch('restarting').catch(() => {});
    });
  }
}
