import { setImmediate } from 'node:timers/promises';
import { codeOf, explain } from '@wayleave/core';
import { pumpPath, type Server } from '@wayleave/net';
import { dataPath } from '@wayleave/net/internal';
import type { Logger } from 'pino';
import type { Invocation } from './command.ts';
import { serveControl } from './control/control-server.ts';
import type { Subject } from './control/subject.ts';
import type { DaemonDefinition, ReadyMessage, Running } from './daemon.ts';
import { ExitCode, exitCodeFor } from './exit-code.ts';
import type { Schema, Values } from './options/option.ts';
import { overriddenFlags } from './options/resolve-options.ts';
import { targetsOf } from './options/targets.ts';
import { prepareRole, type PreparedRole } from './prepare-role.ts';
import { handleSignals } from './signals.ts';
import { inheritedSockets, type InheritedSocket } from './systemd/activation.ts';
import { isWorker } from './workers/options.ts';

/** A daemon's life: options, checks, start, ready, reloads, drain. Resolves with the exit code. */
export async function runDaemon<S extends Schema>(
  definition: DaemonDefinition<S>,
  schema: Schema,
  invocation: Invocation,
): Promise<number> {
  const { env } = invocation;
  const prepare = (inherited: InheritedSocket[]): Promise<PreparedRole<S>> =>
    prepareRole(definition, schema, invocation, inherited);
  if (isWorker(env)) return (await import('./workers/run-worker.ts')).runWorker(prepare);

  const inherited = inheritedSockets(env);
  const role = await prepare(inherited);
  const { values, log, context } = role;
  for (const warning of overriddenFlags(schema, invocation.argv, definition.argument))
    log.warn({ code: 'OPTION_REPEATED' }, warning);
  if (values.check) {
    log.info('the options are valid');
    return ExitCode.ok;
  }

  const { monitor, clock, health } = context;
  const targets = targetsOf(schema, values);
  const workers = context.workers > 1 ? new (await import('./workers/worker-pool.ts')).WorkerPool(context) : undefined;
  const subject: Subject = { command: definition.name, monitor, clock, targets, workers, state: 'starting' };
  const systemd = env.NOTIFY_SOCKET
    ? new (await import('./systemd/service-manager.ts')).ServiceManager(env, log, clock)
    : undefined;
  const isStopping = (): boolean => subject.state === 'draining';
  let running: Running<Values<S>> | undefined;
  let control: Promise<Server | undefined> | undefined;
  const openControl = (): Promise<unknown> => (control ??= serveControl(subject, env, log));
  let hasStarted = false;
  let reloadRemark = '';

  /** A role that waits counts as started for systemd, which would otherwise kill it for being slow. */
  function publishState(): void {
    if (isStopping()) return;
    const { problem } = health;
    subject.problem = problem;
    if (problem === undefined) subject.state = hasStarted ? 'ready' : 'starting';
    else subject.state = 'waiting';
    if (subject.state !== 'starting') void systemd?.ready(`${problem ?? 'serving'}${reloadRemark}`);
  }

  health.onChange = () => {
    if (!running?.transient && !isStopping()) void openControl();
    publishState();
    // Only when asked, since any other parent may take the first message to be the one that says "ready".
    if (env.WAYLEAVE_SEND_HEALTH && process.connected) process.send?.({ wayleave: 'health', problem: health.problem });
  };

  async function reload(): Promise<void> {
    if (hasStarted && !isStopping()) void systemd?.reloading();
    try {
      const pending = (await role.reload(running)).join(', ');
      await workers?.reload();
      const credentials = (await systemd?.credentials())?.join(', ');
      if (credentials) log.info(`a reload does not see changes to credentials (${credentials}); a restart does`);
      if (pending) log.warn({ code: 'RESTART_NEEDED' }, `reloaded in part; restart to change ${pending}`);
      else log.info('reloaded');
      reloadRemark = pending && `; restart to change ${pending}`;
    } catch (error) {
      log.error({ code: codeOf(error) }, `not reloaded, the old settings stay: ${explain(error)}`);
      reloadRemark = ' with the old settings, since a reload failed';
    }
    publishState();
  }

  const lifetime = new Promise<void>((resolve, reject) => {
    function stop(reason: string, drain: boolean): void {
      const drainMs = drain && !running?.transient ? values.drainTimeout : 0;
      const connections = monitor.sessions.size + (workers?.open ?? 0);
      if (!isStopping()) void systemd?.stopping(drainMs);
      subject.state = 'draining';
      subject.problem = undefined;
      Promise.all([running?.close({ drainMs }), workers?.stop(drainMs)]).then(() => resolve(), reject);
      // Only now, so that whoever reads this finds the listeners closed.
      if (!running?.transient) log.info({ reason, connections }, drainMs > 0 ? 'draining' : 'stopping');
    }

    async function start(): Promise<void> {
      const admin =
        values.admin && (await (await import('./admin/admin.ts')).serveAdmin(values.admin, subject, context));
      subject.adminUrl = admin?.endpoints[0]?.url;
      subject.running = running = await role.start();
      // A failure is dealt with once the start is complete.
      running.finished?.catch(() => {});
      await workers?.start(context.workers - 1, running, inherited);
      if (!running.transient) await openControl();
      await systemd?.keepLinks(running);
      if (isStopping()) return;
      hasStarted = true;
      publishState();
      announce(running, admin, log);
    }

    async function stopWhenFinished(): Promise<void> {
      if (!running?.finished) return;
      await running.finished;
      if (!isStopping()) stop('its work is done', true);
    }

    // Reloads take turns, and wait for the start, so that the last files read are the ones in force.
    const queueReload = (): void => void (reloads = reloads.then(reload));
    handleSignals({ stop, reload: () => (running?.transient ? stop('SIGHUP', false) : queueReload()) });
    const started = start();
    let reloads = started.catch(() => {});
    started.then(stopWhenFinished).catch((error: unknown) => isStopping() || reject(error));
  });

  role.surviveBugs();

  try {
    await lifetime;
    return ExitCode.ok;
  } catch (error) {
    await Promise.all([running?.close(), workers?.stop(0)]);
    // A service's reader is a log collector; otherwise it is a person, who gets one plain line.
    if (!running || running.transient) throw error;
    log.error({ code: codeOf(error) ?? 'BUG' }, explain(error));
    return exitCodeFor(error);
  } finally {
    context.closeRoutes();
    // A hop's goodbye is written at the end of the turn, and the process is about to exit.
    await setImmediate();
    await (await control)?.close();
    await systemd?.flushed;
  }
}

function announce({ endpoints, link, ownsStdout, transient }: Running, admin: Server | undefined, log: Logger): void {
  const message: ReadyMessage = { wayleave: 'ready', endpoints, admin: admin?.endpoints[0], link };
  if (link !== undefined && !ownsStdout) process.stdout.write(`${link}\n`);
  // Scripts wait for this record, so only `silent` hides it.
  if (!transient && log.level !== 'silent') {
    log.child({}, { level: 'info' }).info(
      {
        addresses: endpoints.map(({ url }) => url),
        admin: message.admin?.url,
        dataPath: dataPath(),
        pump: pumpPath(),
      },
      'ready',
    );
  }
  if (process.connected) process.send?.(message);
}
