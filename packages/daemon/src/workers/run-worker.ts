import type { Socket } from 'node:net';
import { WayleaveError } from '@wayleave/core';
import { cannotListen, formatEndpoint } from '@wayleave/net';
import { closeOwnConnection, ownStatus } from '../control/report.ts';
import type { Subject } from '../control/subject.ts';
import type { Running } from '../daemon.ts';
import { ExitCode } from '../exit-code.ts';
import type { Schema, Values } from '../options/option.ts';
import type { PreparedRole } from '../prepare-role.ts';
import type { InheritedSocket } from '../systemd/activation.ts';
import { Channel, type Binding, type FirstCalls, type Intake, type Setup, type WorkerCalls } from './channel.ts';

/** A worker's life: it runs the same role from the same options, on connections that the first process hands it. */
export function runWorker<S extends Schema>(
  prepare: (inherited: InheritedSocket[]) => Promise<PreparedRole<S>>,
): Promise<number> {
  // A terminal signals the whole group. The first process decides what follows.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});

  return new Promise((resolve) => {
    const desks: ((socket: Socket) => void)[] = [];
    const open: number[] = [];
    let lastSerial = 0;
    let isReportDue = false;
    let serving: { role: PreparedRole<S>; running: Running<Values<S>>; subject: Subject } | undefined;

    function current(): NonNullable<typeof serving> {
      if (serving) return serving;
      throw new WayleaveError('WORKER_GONE', 'the worker has not started', { fault: 'local' });
    }

    function count(binding: number, change: number): void {
      open[binding] = (open[binding] ?? 0) + change;
      if (isReportDue) return;
      isReportDue = true;
      setImmediate(() => {
        isReportDue = false;
        channel.tell('load', { serial: lastSerial, open });
      });
    }

    async function start({ bindings, link, inherited }: Setup): Promise<void> {
      const role = await prepare(inherited);
      const { context } = role;
      context.server.intake = following(bindings, desks);
      context.inFirstProcess = (name) => async (question) => (await channel.ask('ask', { name, question })) as never;
      context.health.onChange = () => channel.tell('health', { problem: context.health.problem });
      const running = await role.start();
      // Whether the role is done, as when its parent has gone, is for the first process to see.
      running.finished?.catch(() => {});
      if (running.link !== link || desks.length !== bindings.length) throw mismatch();
      const { monitor, clock } = context;
      serving = { role, running, subject: { command: '', monitor, clock, targets: [], state: 'ready' } };
      role.surviveBugs();
    }

    function stop(drainMs: number): void {
      void Promise.resolve(serving?.running.close({ drainMs })).finally(() => {
        serving?.role.context.closeRoutes();
        resolve(ExitCode.ok);
      });
    }

    const channel: Channel<FirstCalls, WorkerCalls> = new Channel<FirstCalls, WorkerCalls>(process, {
      start,
      stop,
      accept({ serial, binding }, socket) {
        lastSerial = serial;
        count(binding, socket ? 1 : 0);
        if (socket) desks[binding]?.(socket.on('close', () => count(binding, -1)));
      },
      status: async (listed) => ownStatus(current().subject, listed),
      closeConnection: async (id) => closeOwnConnection(current().subject, id),
      async reload() {
        await current().role.reload(current().running);
      },
    });
    process.on('disconnect', () => stop(0));
    if (process.connected) channel.tell('hello', undefined);
    else stop(0);
  });
}

/** Binds nothing, and gives each listener the outcome that it had in the first process. */
function following(bindings: readonly Binding[], desks: ((socket: Socket) => void)[]): Intake {
  return async (wanted, { accept }) => {
    const binding = bindings[desks.length];
    if (binding?.wanted !== formatEndpoint(wanted)) throw mismatch();
    const { endpoint } = binding;
    desks.push((socket) => endpoint && accept(socket, endpoint));
    if (!endpoint) throw cannotListen(wanted, undefined);
    return endpoint;
  };
}

function mismatch(): WayleaveError {
  return new WayleaveError('WORKER_MISMATCH', "its listeners or keys differ from the first process's", {
    fault: 'local',
    hint: 'restart the role, since its options or state have changed',
  });
}
