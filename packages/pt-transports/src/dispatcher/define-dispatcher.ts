import { codeOf, explain, toError, UsageError } from '@wayleave/core';
import type { PtMessage } from '@wayleave/core/pt';
import { defineDaemon, ExitCode } from '@wayleave/daemon';
import type { DaemonContext, DaemonDefinition, Running, Schema, Values } from '@wayleave/daemon';
import type { Logger, Server } from '@wayleave/net';
import { IMPLEMENTATION } from './implementation.ts';
import { dispatcherOptions, type DispatcherValues } from './options.ts';
import { withParentLog } from './parent-log.ts';
import { isManaged, Parent } from './parent.ts';
import { Settings } from './settings.ts';

/** One transport that a dispatcher is to run. */
export interface Method {
  transport: string;
  /** Refuses what `start` would, and changes nothing. */
  check(): Promise<unknown>;
  /** `message` is its CMETHOD or SMETHOD line. */
  start(): Promise<Server & { message: PtMessage | undefined; link?: string | undefined }>;
}

export interface Plan {
  methods: Method[];
  usesProxy?: boolean;
}

interface DispatcherDefinition<S extends Schema> extends Omit<DaemonDefinition<S>, 'check' | 'start'> {
  side: 'client' | 'server';
  /** Throws a `UsageError` for a wrong setting. One with the code BAD_PROXY_URL becomes a PROXY-ERROR. */
  plan(values: Values<S> & DispatcherValues, settings: Settings, context: DaemonContext): Plan;
}

const KEYWORDS = {
  client: { error: 'CMETHOD-ERROR', done: 'CMETHODS' },
  server: { error: 'SMETHOD-ERROR', done: 'SMETHODS' },
} as const;

/** A daemon that speaks the IPC protocol on stdout, whether a parent or a person started it. */
export function defineDispatcher<
  S extends Schema,
  Tls extends boolean,
  Dials extends DaemonDefinition<S>['dials'],
  Forwards extends boolean,
  Workers extends boolean,
>(
  definition: DispatcherDefinition<S> & { tls?: Tls; dials?: Dials; forwards?: Forwards; workers?: Workers },
): ReturnType<typeof defineDaemon<S & typeof dispatcherOptions, Tls, Dials, Forwards, Workers>> {
  type Given = Values<S> & DispatcherValues;
  const { side } = definition;

  function plan(values: Given, context: DaemonContext, parent: Parent, log: Logger): Plan {
    try {
      if (values[side === 'client' ? 'server' : 'client']) {
        throw new UsageError('BAD_ARGUMENT', `this is the ${side}`, { hint: 'run "wayleave pt" to choose by a flag' });
      }
      return definition.plan(values, new Settings(values, context, parent, log), context);
    } catch (error) {
      throw parent.refuse(codeOf(error) === 'BAD_PROXY_URL' ? 'PROXY-ERROR' : 'ENV-ERROR', toError(error));
    }
  }

  async function check(values: Given, context: DaemonContext): Promise<void> {
    // A parent must hear VERSION before any error, so its settings are checked as they are used.
    if (isManaged(values.ptVersion, context.env) && !values.check) return;
    const { methods } = plan(values, context, new Parent(values.ptVersion, context.env), context.log);
    for (const method of methods) await method.check();
  }

  async function start(values: Given, context: DaemonContext): Promise<Running> {
    const parent = new Parent(values.ptVersion, context.env);
    const forTor = parent.version === '1';
    parent.tell({ keyword: 'VERSION', version: parent.version });
    if (forTor) {
      const { name, version } = IMPLEMENTATION;
      parent.tell({ keyword: 'STATUS', fields: { TYPE: 'version', IMPLEMENTATION: name, VERSION: version } });
    }
    const log = withParentLog(context.log, parent, values.ipcLogLevel ?? (forTor ? 'warn' : 'none'), context.clock);
    const { methods, usesProxy } = plan(values, context, parent, log);
    if (usesProxy) parent.tell({ keyword: 'PROXY' });

    const started: Awaited<ReturnType<Method['start']>>[] = [];
    const close: Server['close'] = async (options) => {
      await Promise.all(started.map((each) => each.close(options)));
    };
    for (const method of methods) {
      try {
        const server = await method.start();
        started.push(server);
        if (server.message) parent.tell(server.message);
        if (server.link && !parent.managed) parent.tell({ keyword: 'LINK', link: server.link });
      } catch (error) {
        if (!parent.managed) return close().then(() => Promise.reject(error));
        parent.tell({ keyword: KEYWORDS[side].error, transport: method.transport, message: explain(error) });
      }
    }
    parent.tell({ keyword: KEYWORDS[side].done });

    const watchStdin = values.exitOnStdinClose ?? context.env.TOR_PT_EXIT_ON_STDIN_CLOSE === '1';
    const finished = parent.gone(watchStdin, context.clock);
    const endpoints = started.flatMap((each) => each.endpoints);
    return { endpoints, close, finished, link: started[0]?.link, ownsStdout: true };
  }

  const daemon = defineDaemon<S & typeof dispatcherOptions, Tls, Dials, Forwards, Workers>({
    ...definition,
    options: { ...definition.options, ...dispatcherOptions },
    argument: 'managed',
    check: (values, context) => check(values as Given, context),
    start: (values, context) => start(values as Given, context),
  });

  return {
    ...daemon,
    async run({ argv, env, ...rest }) {
      if (argv.some((word) => /^--?(show-?)?version$/i.test(word))) {
        process.stdout.write(`${IMPLEMENTATION.name}-${IMPLEMENTATION.version}\n`);
        return ExitCode.ok;
      }
      // A parent names its proxy itself, and would not expect traffic to leave through one from a shell's settings.
      const kept = Object.entries(env).filter(([name]) => !/^(https|all)_proxy$/i.test(name));
      return daemon.run({ ...rest, argv, env: isManaged(undefined, env) ? Object.fromEntries(kept) : env });
    },
  };
}
