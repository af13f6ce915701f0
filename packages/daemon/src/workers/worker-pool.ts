import { createHash } from 'node:crypto';
import type { Socket } from 'node:net';
import { codeOf, explain, WayleaveError, type Timer } from '@wayleave/core';
import { formatEndpoint, type SessionTable } from '@wayleave/net';
import type { DaemonStatus } from '../control/messages.ts';
import type { DaemonContext, Running } from '../daemon.ts';
import type { InheritedSocket } from '../systemd/activation.ts';
import type { Binding, Intake, Setup } from './channel.ts';
import { addUp, countersOf } from './totals.ts';
import { WorkerProcess } from './worker-process.ts';

const RESTART_DELAY_MS = 1000;

/**
 * The other processes of a role with `--workers`. This one, the first, is an ordinary daemon that also serves. It
 * accepts every connection, so it alone enforces the limit, and hands each to whichever process has the fewest.
 * With `--max-per-client`, all of one client's go to one process, which can then count them.
 */
export class WorkerPool {
  readonly #context: DaemonContext;
  readonly #workers = new Set<WorkerProcess>();
  readonly #restarts = new Set<Timer>();
  readonly #bindings: Binding[] = [];
  readonly #bindingsOf = new Map<SessionTable, number[]>();
  readonly #answers = new Map<string, (question: never) => unknown>();
  /** What workers that have ended had counted, so that no counter goes back. */
  #ended: DaemonStatus | undefined;
  #stopping = false;

  /** Changes the context, so that the role's listeners and questions come here. */
  constructor(context: DaemonContext) {
    this.#context = context;
    context.server.intake = this.#intake;
    context.inFirstProcess = (name, answer) => {
      this.#answers.set(name, answer);
      return async (question) => answer(question);
    };
  }

  /** Call it once the role runs here, so that its keys exist and its ports are known. */
  async start(count: number, { link }: Pick<Running, 'link'>, inherited: InheritedSocket[]): Promise<void> {
    if (this.#stopping) return;
    const setup = { bindings: this.#bindings, link, inherited };
    await Promise.all(Array.from({ length: count }, () => this.#spawn(setup)));
  }

  /** The role's status, given this process's own. */
  async addTo(own: DaemonStatus, listed: number): Promise<DaemonStatus> {
    await Promise.all([...this.#workers].map((worker) => worker.refreshStatus(listed)));
    const others = [this.#ended, ...[...this.#workers].map(({ lastStatus }) => lastStatus)];
    return others.reduce<DaemonStatus>((total, each) => addUp(total, each, listed), own);
  }

  async closeConnection(id: string): Promise<boolean> {
    return (await Promise.all([...this.#workers].map((worker) => worker.closeConnection(id)))).includes(true);
  }

  async reload(): Promise<void> {
    await Promise.all([...this.#workers].map((worker) => worker.reload()));
  }

  /** Call it again to shorten the wait. */
  async stop(drainMs: number): Promise<void> {
    this.#stopping = true;
    for (const timer of this.#restarts) timer.cancel();
    await Promise.all([...this.#workers].map((worker) => worker.stop(drainMs)));
  }

  get open(): number {
    return this.#openOn([...this.#bindings.keys()]);
  }

  readonly #intake: Intake = async (wanted, listener) => {
    const { table, bind, accept } = listener;
    const binding: Binding = { wanted: formatEndpoint(wanted) };
    const index = this.#bindings.push(binding) - 1;
    const siblings = [...(this.#bindingsOf.get(table) ?? []), index];
    this.#bindingsOf.set(table, siblings);
    table.countElsewhere(() => this.#openOn(siblings));
    binding.endpoint = await bind(wanted, (socket, endpoint) => {
      if (!this.#handOver(socket, index, listener)) accept(socket, endpoint);
    });
    return binding.endpoint;
  };

  #openOn(bindings: readonly number[]): number {
    return [...this.#workers].reduce((total, worker) => total + worker.openOn(bindings), 0);
  }

  /** False if the connection is to stay here: to be served, or refused. */
  #handOver(socket: Socket, binding: number, { table, clientOn, letsPass }: Parameters<Intake>[1]): boolean {
    if (table.isFull) return false;
    const { maxPerClient, maxRatePerClient } = this.#context.server;
    const client = (maxPerClient ?? maxRatePerClient) ? clientOn(socket) : undefined;
    const chosen = client !== undefined && maxPerClient ? this.#homeOf(client) : this.#leastBusy(table);
    if (!chosen || (client !== undefined && !letsPass(client))) return false;
    chosen.handOver(socket, binding);
    return true;
  }

  #homeOf(client: string): WorkerProcess | undefined {
    const workers = [...this.#workers];
    const home = workers[createHash('sha256').update(client).digest().readUInt32BE() % (workers.length + 1)];
    return home?.takesConnections ? home : undefined;
  }

  #leastBusy(table: SessionTable): WorkerProcess | undefined {
    const siblings = this.#bindingsOf.get(table) ?? [];
    let [chosen, fewest]: [WorkerProcess | undefined, number] = [undefined, table.size];
    for (const worker of this.#workers) {
      const open = worker.takesConnections ? worker.openOn(siblings) : Infinity;
      if (open < fewest) [chosen, fewest] = [worker, open];
    }
    return chosen;
  }

  async #spawn(setup: Setup): Promise<void> {
    const { log, clock, monitor } = this.#context;
    const worker = new WorkerProcess(
      setup,
      async ({ name, question }) => {
        const answer = this.#answers.get(name);
        if (answer) return answer(question as never);
        throw new WayleaveError('WORKER_MISMATCH', `the first process has no ${name}`, { fault: 'local' });
      },
      clock,
    );
    this.#workers.add(worker);
    worker.onHealth = () => this.#publishHealth();
    try {
      await worker.started;
    } catch (error) {
      this.#workers.delete(worker);
      this.#publishHealth();
      await worker.stop(0);
      throw error;
    }
    log.info({ worker: worker.pid }, 'a worker is serving');
    void worker.exited.then((how) => {
      this.#workers.delete(worker);
      this.#publishHealth();
      if (worker.lastStatus) this.#ended = addUp(countersOf(worker.lastStatus, monitor), this.#ended, 0);
      if (this.#stopping) return;
      monitor.failed('WORKER_ENDED');
      log.error({ code: 'WORKER_ENDED', worker: worker.pid }, `a worker ended (${how}), and will be replaced`);
      this.#replaceLater(setup);
    });
  }

  #publishHealth(): void {
    const problem = [...this.#workers].find((worker) => worker.problem !== undefined)?.problem;
    if (problem === undefined) this.#context.health.recovered('a worker');
    else this.#context.health.waitingFor('a worker', `it is ${problem}`);
  }

  #replaceLater(setup: Setup): void {
    const { log, clock } = this.#context;
    const timer = clock.after(RESTART_DELAY_MS, () => {
      this.#restarts.delete(timer);
      this.#spawn(setup).catch((error: unknown) => {
        if (this.#stopping) return;
        log.error({ code: codeOf(error) }, `a worker did not start: ${explain(error)}`);
        this.#replaceLater(setup);
      });
    });
    this.#restarts.add(timer);
  }
}
