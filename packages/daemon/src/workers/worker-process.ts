import { fork, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import type { Clock } from '@wayleave/core';
import { adoptSocket } from '@wayleave/net';
import type { DaemonStatus } from '../control/messages.ts';
import { Channel, type FirstCalls, type Setup, type WorkerCalls } from './channel.ts';
import { WORKER_VARIABLE } from './options.ts';

/** Less than `status` itself waits, so that one stuck worker does not hide the role. */
const ANSWER_TIMEOUT_MS = 700;
const EXIT_GRACE_MS = 2000;
/** A worker that has this many connections yet to take is passed over. */
const MAX_UNCONFIRMED = 256;

/** One worker, as the first process sees it. */
export class WorkerProcess {
  readonly started: Promise<void>;
  /** With its exit code or signal. */
  readonly exited: Promise<string>;
  /** The newest figures that it gave. */
  lastStatus: DaemonStatus | undefined;
  /** Why it cannot serve, if it cannot. */
  problem: string | undefined;
  onHealth: (() => void) | undefined;
  readonly #child: ChildProcess;
  readonly #channel: Channel<WorkerCalls, FirstCalls>;
  readonly #clock: Clock;
  #isServing = false;
  #open: number[] = [];
  #serial = 0;
  #unconfirmed: { serial: number; binding: number; socket: Socket }[] = [];

  constructor(setup: Setup, ask: FirstCalls['ask'], clock: Clock) {
    this.#clock = clock;
    const [, program = '', ...args] = process.argv;
    const env = { ...process.env, [WORKER_VARIABLE]: '1' };
    // Stdout carries results, and the first process gives those.
    const child = (this.#child = fork(program, args, { env, stdio: ['ignore', 'ignore', 'inherit', 'ipc'] }));
    this.exited = new Promise((resolve) => {
      child.on('exit', (code, signal) => resolve(String(signal ?? code)));
      child.on('error', (error) => child.pid === undefined && resolve(error.message));
    });
    let hello = (): void => {};
    const greeted = new Promise<void>((resolve) => (hello = resolve));
    const health: FirstCalls['health'] = ({ problem }) => {
      this.problem = problem;
      this.onHealth?.();
    };
    this.#channel = new Channel(child, { hello, ask, health, load: (report) => this.#confirm(report) });
    void this.exited.then(() => {
      this.#isServing = false;
      for (const { socket } of this.#unconfirmed) adoptSocket(socket).destroy(new Error('its worker has ended'));
      this.#confirm({ serial: Infinity, open: [] });
    });
    this.started = Promise.race([greeted, this.exited]).then(async () => {
      await this.#channel.ask('start', setup);
      this.#isServing = true;
    });
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  get takesConnections(): boolean {
    return this.#isServing && this.#unconfirmed.length < MAX_UNCONFIRMED;
  }

  /** Its connections on these bindings, with those on their way to it. */
  openOn(bindings: readonly number[]): number {
    const onTheirWay = this.#unconfirmed.filter(({ binding }) => bindings.includes(binding)).length;
    return bindings.reduce((total, binding) => total + (this.#open[binding] ?? 0), onTheirWay);
  }

  handOver(socket: Socket, binding: number): void {
    const serial = ++this.#serial;
    this.#unconfirmed.push({ serial, binding, socket });
    // Node would otherwise keep its own count of a server's sockets in each child.
    Object.assign(socket, { server: undefined }).on('error', () => {});
    this.#channel.tell('accept', { serial, binding }, socket, () => socket.destroy());
  }

  async refreshStatus(listed: number): Promise<void> {
    if (!this.#isServing) return;
    await this.#inTime(this.#channel.ask('status', listed).then((status) => (this.lastStatus = status)));
  }

  async closeConnection(id: string): Promise<boolean> {
    return this.#isServing && (await this.#inTime(this.#channel.ask('closeConnection', id))) === true;
  }

  async reload(): Promise<void> {
    await this.started;
    await this.#channel.ask('reload', undefined);
  }

  async stop(drainMs: number): Promise<void> {
    if (this.#isServing) this.#channel.tell('stop', drainMs);
    const killer = this.#clock.after(this.#isServing ? drainMs + EXIT_GRACE_MS : 0, () => this.#child.kill('SIGKILL'));
    await this.exited;
    killer.cancel();
  }

  #confirm({ serial, open }: { serial: number; open: number[] }): void {
    this.#open = open;
    this.#unconfirmed = this.#unconfirmed.filter((each) => each.serial > serial);
  }

  #inTime<T>(answer: Promise<T>): Promise<T | undefined> {
    return new Promise((resolve) => {
      const timer = this.#clock.after(ANSWER_TIMEOUT_MS, () => resolve(undefined));
      void answer.then(resolve, () => resolve(undefined)).finally(() => timer.cancel());
    });
  }
}
