import type { HostPort } from '@wayleave/core';
import type { Args } from '@wayleave/core/pt';
import type { ReplayFilter } from '@wayleave/core/pt/obfs4';
import type { StateFolder } from '@wayleave/daemon';
import type { Hop, Logger, Server, ServerOptions, Session } from '@wayleave/net';

/** Both ends of one way to disguise a stream. Each checks its arguments first, and throws `badArgument`. */
export interface Transport {
  /** The hop's target is the address of the server. */
  client(args: Args, options?: TransportClientOptions): Hop;
  /** Nothing is bound or written until the result is called. */
  server(args: Args): (options: TransportServerOptions, handle: StreamHandler) => Promise<TransportServer>;
}

export interface TransportClientOptions {
  /** PEM certificates to trust in place of the system's. */
  ca?: string | Buffer | undefined;
  log?: Logger | undefined;
}

export interface TransportServerOptions extends ServerOptions {
  /** Where keys are kept. Without it they last as long as the server. */
  state?: StateFolder | undefined;
  /** For servers that share one identity. By default each has its own, in memory. */
  replayFilter?: ReplayFilter | undefined;
}

/** Takes one client. `session.connection` is its stream with the disguise taken off. */
export type StreamHandler = (session: Session) => Promise<void>;

export interface TransportServer extends Server {
  /** What its clients need. */
  args: Args;
  /** Where clients go, if that is not the listener itself but a web server in front of it. */
  publicAddress?: HostPort | undefined;
  /** What to tell a parent in place of the listener's address. */
  reportedAddress?: HostPort | undefined;
}
