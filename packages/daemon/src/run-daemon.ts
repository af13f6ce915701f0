import { codeOf, explain, toError } from '@wayleave/core';
import { checkListenOptions, pumpPath, systemClock, type Endpoint, type Server } from '@wayleave/net';
import type { Logger } from 'pino';
import type { Invocation } from './command.ts';
import { certificateOf, createContext, type OwnedContext, type SharedValues } from './context.ts';
import { serveControl } from './control/control-server.ts';
import type { Subject } from './control/subject.ts';
import type { DaemonDefinition, ReadyMessage, Running } from './daemon.ts';
import { ExitCode, exitCodeFor } from './exit-code.ts';
import { createLogger } from './logger.ts';
import { createOptionsReader } from './options-reader.ts';
import type { Schema, Values } from './options/option.ts';
import { targetsOf } from './options/targets.ts';
import { handleSignals } from './signals.ts';

/** A daemon's life: options, checks, start, ready, reloads, drain. Resolves with the exit code. */
export async function runDaemon<S extends Schema>(
  definition: DaemonDefinition<S>,
  schema: Schema,
  invocation: Invocation,
): Promise<number> {
  const { env } = invocation;
  const readOptions = createOptionsReader(schema, { ...invocation, argument: definition.argument });
  const readValues = readOptions as () => Promise<Values<S> & SharedValues>;
  const validate = async (values: Values<S> & SharedValues): Promise<void> => {
    const { listen } = values as { listen?: unknown };
    if (Array.isArray(listen)) checkListenOptions({ listen: listen as Endpoint[], tls: certificateOf(values) });
    await definition.check?.(values, context);
  };

  const values = await readValues();
  const log = await createLogger(definition.name, values.logLevel, systemClock);
  const context: OwnedContext = await createContext(definition, values, invocation, log);
  await validate(values);
  if (values.check) {
    log.info('the options are valid');
    return ExitCode.ok;
  }

  const { monitor, clock } = context;
  const targets = targetsOf(schema, values);
  const subject: Subject = { command: definition.name, monitor, clock, targets, state: 'starting' };
  const systemd = env.NOTIFY_SOCKET
    ? new (await import('./systemd/service-manager.ts')).ServiceManager(env, log, clock)
    : undefined;
  const isStopping = (): boolean => subject.state === 'draining';
  let running: Running<Values<S>> | undefined;
  let control: Server | undefined;

  async function reload(): Promise<void> {
    if (subject.state === 'ready') void systemd?.reloading();
    let outcome = 'serving';
    try {
      const fresh = await readValues();
      await validate(fresh);
      await running?.reload?.(fresh);
      context.replaceCertificate(certificateOf(fresh));
      log.level = fresh.logLevel;
      log.info('reloaded');
    } catch (error) {
      log.error({ code: codeOf(error) }, `not reloaded, the old settings stay: ${explain(error)}`);
      outcome = 'serving with the old settings, since a reload failed';
    }
    if (subject.state === 'ready') void systemd?.ready(outcome);
  }

  const lifetime = new Promise<void>((resolve, reject) => {
    function stop(reason: string, drain: boolean): void {
      const drainMs = drain && !running?.transient ? values.drainTimeout : 0;
      if (!running?.transient)
        log.info({ reason, connections: context.monitor.sessions.size }, drainMs > 0 ? 'draining' : 'stopping');
      if (!isStopping()) void systemd?.stopping(drainMs);
      subject.state = 'draining';
      Promise.resolve(running?.close({ drainMs })).then(resolve, reject);
    }

    async function start(): Promise<void> {
      const admin =
        values.admin && (await (await import('./admin/admin.ts')).serveAdmin(values.admin, subject, context));
      subject.adminUrl = admin?.endpoints[0]?.url;
      subject.running = running = await definition.start(values, context);
      // A failure is dealt with once the start is complete.
      running.finished?.catch(() => {});
      if (!running.transient) control = await serveControl(subject, env, log);
      if (running.link !== undefined) await systemd?.keepLink(running.link);
      if (isStopping()) return;
      subject.state = 'ready';
      announce(running, admin, log);
      void systemd?.ready('serving');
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

  // One connection's bug must not end everyone's service.
  process.on('uncaughtException', (error) => {
    context.monitor.failed('BUG');
    log.error({ code: 'BUG', stack: toError(error).stack }, explain(error));
  });

  try {
    await lifetime;
    return ExitCode.ok;
  } catch (error) {
    await running?.close();
    // A service's reader is a log collector; otherwise it is a person, who gets one plain line.
    if (!running || running.transient) throw error;
    log.error({ code: codeOf(error) ?? 'BUG' }, explain(error));
    return exitCodeFor(error);
  } finally {
    context.closeRoutes();
    await control?.close();
    await systemd?.flushed;
  }
}

function announce({ endpoints, link, ownsStdout, transient }: Running, admin: Server | undefined, log: Logger): void {
  const message: ReadyMessage = { wayleave: 'ready', endpoints, admin: admin?.endpoints[0], link };
  if (link !== undefined && !ownsStdout) process.stdout.write(`${link}\n`);
  // Scripts wait for this record, so only `silent` hides it.
  if (!transient && log.level !== 'silent') {
    log
      .child({}, { level: 'info' })
      .info({ addresses: endpoints.map(({ url }) => url), admin: message.admin?.url, pump: pumpPath() }, 'ready');
  }
  if (process.connected) process.send?.(message);
}
