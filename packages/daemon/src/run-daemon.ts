import { codeOf, explain, toError } from '@wayleave/core';
import { checkListenOptions, pumpPath, systemClock, type Endpoint, type Server } from '@wayleave/net';
import type { Logger } from 'pino';
import type { Invocation } from './command.ts';
import { certificateOf, createContext, type OwnedContext, type SharedValues } from './context.ts';
import type { DaemonDefinition, ReadyMessage, Running } from './daemon.ts';
import { ExitCode, exitCodeFor } from './exit-code.ts';
import { createLogger } from './logger.ts';
import type { Schema, Values } from './options/option.ts';
import { resolveOptions } from './options/resolve-options.ts';
import { handleSignals } from './signals.ts';

/** A daemon's life: options, checks, start, ready, reloads, drain. Resolves with the exit code. */
export async function runDaemon<S extends Schema>(
  definition: DaemonDefinition<S>,
  schema: Schema,
  invocation: Invocation,
): Promise<number> {
  const readValues = async (): Promise<Values<S> & SharedValues> => {
    return (await resolveOptions(schema, { ...invocation, argument: definition.argument })) as Values<S> & SharedValues;
  };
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

  let running: Running<Values<S>> | undefined;
  let stopping = false;

  async function reload(): Promise<void> {
    try {
      const fresh = await readValues();
      await validate(fresh);
      await running?.reload?.(fresh);
      context.replaceCertificate(certificateOf(fresh));
      log.info('reloaded');
    } catch (error) {
      log.error({ code: codeOf(error) }, `not reloaded, the old settings stay: ${explain(error)}`);
    }
  }

  const lifetime = new Promise<void>((resolve, reject) => {
    function stop(reason: string, drain: boolean): void {
      const drainMs = drain && !running?.transient ? values.drainTimeout : 0;
      if (!running?.transient)
        log.info({ reason, connections: context.monitor.sessions.size }, drainMs > 0 ? 'draining' : 'stopping');
      stopping = true;
      Promise.resolve(running?.close({ drainMs })).then(resolve, reject);
    }

    async function start(): Promise<void> {
      const isHealthy = (): boolean => running !== undefined && !stopping;
      const admin = values.admin && (await (await import('./admin.ts')).serveAdmin(values.admin, context, isHealthy));
      running = await definition.start(values, context);
      announce(running, admin, log);
      if (!running.finished) return;
      await running.finished;
      if (!stopping) stop('its work is done', true);
    }

    handleSignals({ stop, reload: () => (running?.transient ? stop('SIGHUP', false) : void reload()) });
    start().catch((error: unknown) => stopping || reject(error));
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
