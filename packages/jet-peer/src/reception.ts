import { JetRefusal } from '@wayleave/core/jet';
import { DEFAULT_MAX_CONNECTIONS, Monitor, SessionTable, silentLogger, systemClock } from '@wayleave/net';
import type { CloseOptions, Connection, Origin, Session, SessionOptions } from '@wayleave/net';
import type { WayOut } from './dial-candidate.ts';
import type { Identity } from './identity.ts';
import type { Contender } from './negotiation.ts';
import { ServicePuncher } from './punch/service-puncher.ts';
import { acceptChannel } from './secure-channel.ts';
import { serveFlow, serveSingleStream, serveStream } from './serve-client.ts';
import { ServedSessions, type ServedSession } from './served-sessions.ts';
import type { ServiceOptions } from './service.ts';
import { udpTargetDialer } from './udp.ts';

/** Beside one for each stream that there may be. */
const SPARE_SESSIONS = 64;

export interface ReceptionOptions extends ServiceOptions {
  /** The target takes UDP, and `dialTarget` is not used. */
  datagrams?: boolean | undefined;
  /** A UDP flow ends after this long without a datagram either way. The default is two minutes; 0 never ends it. */
  udpIdleTimeoutMs?: number | undefined;
  /** How long a client's streams wait for it to come back. The default is two minutes; 0 never waits. */
  resumeTimeoutMs?: number | undefined;
  /** Believes what a holder of the link says of each stream's client, in place of that holder's own address. */
  trustClientAddress?: boolean | undefined;
}

/** A client's limits, and the counts of connections and bytes, are for streams. Only a handshake's failure counts. */
export function forHandshakes<T extends SessionOptions>(options: T): T {
  const monitor = Object.assign(new Monitor(), { failed: (code: string) => options.monitor?.failed(code) });
  return { ...options, monitor, maxPerClient: undefined, maxRatePerClient: undefined };
}

/** Takes each selected candidate through TLS, and serves the streams that come of it. */
export class Reception {
  readonly sessions: ServedSessions;
  readonly #name: string;
  readonly #identity: Identity;
  readonly #options: ReceptionOptions;
  /** Apart from the streams, so that a service that is full can still resume them. */
  readonly #handshakes: SessionTable;
  readonly #streams: SessionTable;

  /** With `punchBy`, it follows clients that try for a direct path. */
  constructor(name: string, identity: Identity, options: ReceptionOptions, punchBy?: WayOut) {
    const { log = silentLogger, clock = systemClock, resumeTimeoutMs, keepAliveMs } = options;
    this.#name = name;
    this.#identity = identity;
    this.#options = options;
    this.#handshakes = new SessionTable(forHandshakes(options));
    this.#streams = new SessionTable(options);
    const onConnection = (punched: Connection): void =>
      this.#handshakes.serve(punched, (handshake) => this.#secure(handshake, 'direct'));
    const dialUdp = options.datagrams ? udpTargetDialer(options) : undefined;
    this.sessions = new ServedSessions({
      puncher: punchBy && new ServicePuncher({ way: punchBy, log, clock, onConnection }),
      log,
      clock,
      resumeTimeoutMs,
      keepAliveMs,
      capacity: (options.maxConnections ?? DEFAULT_MAX_CONNECTIONS) + SPARE_SESSIONS,
      onStream: (stream, { remote, local, datagrams }, served) => {
        if (options.trustClientAddress && remote) stream.origin = { remote, local };
        const serve = (session: Session): Promise<void> => {
          session.details = this.#detailsOf(served);
          if (dialUdp && datagrams) return serveFlow(session, stream, options.target, dialUdp);
          if (dialUdp || datagrams) throw new JetRefusal(dialUdp ? 'JET_TARGET_IS_UDP' : 'JET_TARGET_IS_TCP');
          return serveStream(session, stream, options);
        };
        this.#streams.serve(stream, serve, { part: served });
      },
    });
  }

  take({ connection, session }: Contender, client: Origin): void {
    if (connection.destroyed) return;
    if (session) return void this.#secure(session, 'direct').catch((error: unknown) => session.fail(error));
    connection.origin = client;
    this.#handshakes.serve(connection, (relayed) => this.#secure(relayed, 'relay'));
  }

  async close(options: CloseOptions | undefined): Promise<void> {
    this.sessions.drain();
    await Promise.all([this.#handshakes.close(options), this.#streams.close(options)]);
    await this.sessions.close();
  }

  async #secure(handshake: Session, via: ServedSession['via']): Promise<void> {
    const details = (handshake.details = { service: this.#name, via });
    const { secure, hello } = await acceptChannel(handshake.connection, this.#identity);
    handshake.handOver();
    if (hello) return this.sessions.carry(secure, hello, via);
    this.#streams.serve(secure, (session) => {
      session.details = details;
      return serveSingleStream(session, secure, this.#identity, this.#options);
    });
  }

  /** One object for all the streams of a session, which shows the path that they take now. */
  #detailsOf(served: ServedSession): Session['details'] {
    return (served.details ??= Object.defineProperty({ service: this.#name }, 'via', {
      get: () => served.via,
      enumerable: true,
    }));
  }
}
