import type { Clock } from '@wayleave/core';
import type { ProxyVersion } from '@wayleave/core/proxy';
import type { BoundEndpoint, Dialer, Hop, Logger, Monitor, Route, Server, ServerOptions } from '@wayleave/net';
import type { CommandDescription } from './command-description.ts';
import type { Health } from './health.ts';
import type { Schema, Values } from './options/option.ts';
import type { Environment } from './options/resolve-options.ts';
import type { StateFolder } from './state-folder.ts';
import type { TopologyView } from './topology-view.ts';

/** What the runtime has made of the options that every daemon takes. */
export interface DaemonContext {
  log: Logger;
  clock: Clock;
  monitor: Monitor;
  /** With `--workers`, the first process speaks for all. */
  health: Health;
  state: StateFolder;
  env: Environment;
  /** Spread this into a role's options, beside `listen`. */
  server: Omit<ServerOptions, 'listen'>;
  /** The way onward: `--via`, or else TCP. */
  dial: Dialer;
  /** Wrap the dialer that reaches a service in this, and `--send-proxy` works. */
  sendProxy: Hop;
  /** From `--send-proxy`, for a role that writes the header itself. */
  sendProxyVersion: ProxyVersion | undefined;
  /** From `--ca`. */
  ca: string | undefined;
  /** Folds more hops over `dial`. The route is closed with the daemon. */
  route(hops: readonly string[]): Promise<Route>;
  /** From `--workers`: how many processes run this role. */
  workers: number;
  /**
   * For state that must be one across workers. Whichever process calls the result, `answer` runs in the first, and
   * the question and answer travel as JSON. Every process must set it up, under the same name, as the role starts.
   */
  inFirstProcess<Question, Answer>(
    name: string,
    answer: (question: Question) => Answer | Promise<Answer>,
  ): (question: Question) => Promise<Answer>;
}

export interface Running<Options = never> extends Server {
  /** How others reach this role, as a hop. It may hold a secret: it goes to stdout and a supervisor, never the log. */
  link?: string | undefined;
  /** Of a supervisor: the links of its roles, by name. A systemd service keeps them in its runtime folder. */
  links?: ReadonlyMap<string, string> | undefined;
  /** Keeps the link off stdout, for a role whose stdout carries a protocol. */
  ownsStdout?: boolean | undefined;
  /** Settles when the role ends by itself. */
  finished?: Promise<void> | undefined;
  /** One stream, not a service: `ready` is not logged, and any signal ends it at once. */
  transient?: boolean | undefined;
  /** On SIGHUP, with every file read anew. The listeners' certificate is already taken care of. */
  reload?(options: Options): void | Promise<void>;
  /** The keys of the options that `reload` applies; by default all the role's own. A change to any other is said to need a restart. */
  reloads?: readonly string[] | undefined;
  /** Names the changes that `reload` left out and that `reloads` cannot express. */
  needsRestart?(options: Options): readonly string[] | Promise<readonly string[]>;
  /** Of a supervisor: its roles as they are now. */
  topology?: (() => TopologyView) | undefined;
}

export interface DaemonDefinition<S extends Schema> extends CommandDescription<S> {
  /** Adds `--tls-cert` and `--tls-key`. */
  tls?: boolean;
  /** Adds `--via` and `--ca`. A client also honours `HTTPS_PROXY`. */
  dials?: 'as-client' | 'as-server';
  /** Adds `--send-proxy`. */
  forwards?: boolean;
  /** Adds `--workers`, for a role whose connections are independent. `start` then runs in each process. */
  workers?: boolean;
  /** Refuses options that do not fit together, and changes nothing. `--check` stops after this. */
  check?(options: Values<S>, context: DaemonContext): void | Promise<void>;
  start(options: Values<S>, context: DaemonContext): Promise<Running<Values<S>>>;
}

/** What a daemon tells a parent that gave it an IPC channel. */
export interface ReadyMessage {
  wayleave: 'ready';
  endpoints: readonly BoundEndpoint[];
  admin: BoundEndpoint | undefined;
  link: string | undefined;
}
