import { toError, UsageError, WayleaveError } from '@wayleave/core';
import { parseTransportOptions, type Args } from '@wayleave/core/pt';
import { flagName, type DaemonContext, type Environment } from '@wayleave/daemon';
import type { Dialer, Endpoint, Logger, ServerOptions } from '@wayleave/net';
import { isTransport, TRANSPORT_NAMES } from '../transports.ts';
import type { ModeOptions } from './modes.ts';
import { modeOptionsOf, type DispatcherValues } from './options.ts';
import { outboundAddresses } from './outbound-address.ts';
import type { Parent } from './parent.ts';

/** What both dispatchers make of their flags and the TOR_PT_ variables. Flags win. */
export class Settings {
  readonly parent: Parent;
  /** Spread this into the role's options. */
  readonly common: Omit<ServerOptions, 'listen'> & ModeOptions;
  readonly dial: Dialer;
  readonly #values: DispatcherValues;
  readonly #env: Environment;
  readonly #log: Logger;

  constructor(values: DispatcherValues, context: DaemonContext, parent: Parent, log: Logger) {
    this.parent = parent;
    this.common = { ...context.server, ...modeOptionsOf(values), log, hideAddresses: !values.unsafeLogging };
    this.dial = outboundAddresses(context.env)(context.dial);
    this.#values = values;
    this.#env = context.env;
    this.#log = log;
  }

  /** Parses a flag's text or else the variable's, and names whichever it was in an error. Empty text is none. */
  read<T>(
    flag: string,
    given: string | undefined,
    variable: string | undefined,
    parse: (text: string) => T,
  ): T | undefined {
    const text = given ?? (variable && this.#env[variable]);
    try {
      return text ? parse(text) : undefined;
    } catch (cause) {
      if (!(cause instanceof WayleaveError)) throw toError(cause);
      const source = given === undefined ? variable : `--${flagName(flag)}`;
      throw new UsageError(cause.code, `${source}: ${cause.message}`, { cause, hint: cause.hint });
    }
  }

  missing(flag: string, variable: string, hint: string): UsageError {
    return new UsageError('MISSING_OPTION', `${this.parent.managed ? variable : `--${flag}`} is missing`, { hint });
  }

  /** A parent may ask for transports that we do not have. They are left out, without an error (section 1.2.2.1). */
  transports(variable: string): string[] {
    const given = this.#values.transports.join(',') || undefined;
    const listed = this.read('transports', given, variable, (text) => text.split(',').map((name) => name.trim()));
    if (!listed) throw this.missing('transport', variable, `name one of ${TRANSPORT_NAMES.join(', ')}`);
    const names = [...new Set(listed.flatMap((name) => (name === '*' ? TRANSPORT_NAMES : name)))];
    if (!this.parent.managed) return names;
    for (const name of names.filter((each) => !isTransport(each))) this.#log.warn(`there is no transport "${name}"`);
    return names.filter(isTransport);
  }

  /** Gives each transport its listeners: all to a single one, or else one each. `undefined` if none were given. */
  share(endpoints: readonly Endpoint[], transports: readonly string[]): (transport: string) => Endpoint[] | undefined {
    if (endpoints.length === 0) return () => undefined;
    if (transports.length <= 1) return () => [...endpoints];
    if (endpoints.length === transports.length) return (name) => endpoints.filter((_, at) => transports[at] === name);
    throw new UsageError('BAD_ARGUMENT', `${transports.length} transports cannot share ${endpoints.length} listeners`, {
      hint: 'give one address for each transport, in the same order',
    });
  }

  /** Gives each transport's arguments. */
  transportArgs(variable?: string): (transport: string) => Args {
    const argsOf = this.read('options', this.#values.options, variable, parseTransportOptions);
    const bias = this.#values.obfs4DistBias ? { 'dist-bias': 'true' } : undefined;
    return (transport) => ({ ...bias, ...argsOf?.(transport) });
  }
}
