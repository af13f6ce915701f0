import type { Command } from './command.ts';
import type { DaemonDefinition } from './daemon.ts';
import { inGroup, type Schema } from './options/option.ts';
import { daemonOptions, dialOptions, forwardOptions, tlsOptions } from './shared-options.ts';
import { workerOptions } from './workers/options.ts';

type Added<Wanted, Options> = [Wanted] extends [true | string] ? Options : unknown;

type SharedOptions<Tls, Dials, Forwards, Workers> = typeof daemonOptions &
  Added<Tls, typeof tlsOptions> &
  Added<Dials, typeof dialOptions> &
  Added<Forwards, typeof forwardOptions> &
  Added<Workers, typeof workerOptions>;

/** Makes a role a command, with everything that every daemon has. */
export function defineDaemon<
  S extends Schema,
  Tls extends boolean = boolean,
  Dials extends DaemonDefinition<S>['dials'] = DaemonDefinition<S>['dials'],
  Forwards extends boolean = boolean,
  Workers extends boolean = boolean,
>(
  definition: DaemonDefinition<S> & { tls?: Tls; dials?: Dials; forwards?: Forwards; workers?: Workers },
): Command<S & SharedOptions<Tls, Dials, Forwards, Workers>>;
export function defineDaemon(definition: DaemonDefinition<Schema>): Command {
  const { name, summary, usage, examples, details, argument, tls, dials, forwards, workers } = definition;
  const shared = {
    ...(tls && inGroup('Listening with TLS', tlsOptions)),
    ...(dials && inGroup('Dialling out', dialOptions)),
    ...(forwards && inGroup('Dialling out', forwardOptions)),
    ...(workers && inGroup('Running as a service', workerOptions)),
    ...inGroup('Running as a service', daemonOptions),
  };
  // The role's own come first in `--help`, and may replace a shared one.
  const options: Schema = { ...definition.options, ...shared, ...definition.options };
  return {
    name,
    summary,
    usage,
    examples,
    details,
    argument,
    options,
    isDaemon: true,
    run: async (invocation) => (await import('./run-daemon.ts')).runDaemon(definition, options, invocation),
  };
}
