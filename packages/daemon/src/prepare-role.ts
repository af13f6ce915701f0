import { isDeepStrictEqual } from 'node:util';
import { explain, toError } from '@wayleave/core';
import { checkListenOptions, systemClock, type Endpoint } from '@wayleave/net';
import type { Logger } from 'pino';
import type { Invocation } from './command.ts';
import { certificateOf, createContext, type OwnedContext, type SharedValues } from './context.ts';
import type { DaemonDefinition, Running } from './daemon.ts';
import { createLogger } from './logger.ts';
import { createOptionsReader } from './options-reader.ts';
import { flagName } from './options/names.ts';
import type { Schema, Values } from './options/option.ts';
import type { InheritedSocket } from './systemd/activation.ts';

const RELOADED_FOR_EVERY_ROLE = ['logLevel', 'tlsCert', 'tlsKey'];

/** A role whose options have been read and checked, in a daemon or in one of its workers. */
export interface PreparedRole<S extends Schema> {
  values: Values<S> & SharedValues;
  log: Logger;
  context: OwnedContext;
  start(): Promise<Running<Values<S>>>;
  /** Reads every option and file anew, and names the changes that need a restart. If it rejects, the old settings stay. */
  reload(running: Running<Values<S>> | undefined): Promise<string[]>;
  /** One connection's bug must not end everyone's service. */
  surviveBugs(): void;
}

export async function prepareRole<S extends Schema>(
  definition: DaemonDefinition<S>,
  schema: Schema,
  invocation: Invocation,
  inherited: readonly InheritedSocket[],
): Promise<PreparedRole<S>> {
  const readOptions = createOptionsReader(schema, { ...invocation, argument: definition.argument }, inherited);
  const readValues = readOptions as () => Promise<Values<S> & SharedValues>;
  const validate = async (values: Values<S> & SharedValues): Promise<void> => {
    const { listen } = values as { listen?: unknown };
    if (Array.isArray(listen)) checkListenOptions({ listen: listen as Endpoint[], tls: certificateOf(values) });
    await definition.check?.(values, context);
  };

  const values = await readValues();
  const log = createLogger(definition.name, values.logLevel, systemClock);
  const context: OwnedContext = await createContext(definition, values, invocation, log);
  await validate(values);

  return {
    values,
    log,
    context,
    start: () => definition.start(values, context),
    async reload(running) {
      const fresh = await readValues();
      await validate(fresh);
      const leftOut = (await running?.needsRestart?.(fresh)) ?? [];
      await running?.reload?.(fresh);
      context.replaceCertificate(certificateOf(fresh));
      log.level = fresh.logLevel;
      const own = running?.reloads ?? (running?.reload ? Object.keys(definition.options) : []);
      const applied = new Set([...RELOADED_FOR_EVERY_ROLE, ...own]);
      const changed = Object.keys(schema).filter((key) => !isDeepStrictEqual(values[key], fresh[key]));
      return [...changed.filter((key) => !applied.has(key)).map(flagName), ...leftOut];
    },
    surviveBugs() {
      process.on('uncaughtException', (error) => {
        context.monitor.failed('BUG');
        log.error({ code: 'BUG', stack: toError(error).stack }, explain(error));
      });
    },
  };
}
