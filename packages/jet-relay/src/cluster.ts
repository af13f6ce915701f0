import { randomBytes } from 'node:crypto';
import { explain, formatAddress, parseIp, secretsEqual, type HostPort } from '@wayleave/core';
import { encodeJetRequest, JetRefusal, parseJetResponse, refusalFor } from '@wayleave/core/jet';
import type { JetPath, RefusalCode } from '@wayleave/core/jet';
import { dialTcp, dialWithHandshake, listen, readMessage, silentLogger } from '@wayleave/net';
import type { BoundEndpoint, CloseOptions, Connection, Dialer, Server, Session, SessionOptions } from '@wayleave/net';
import type { Arrival } from './arrival.ts';
import { encodeClusterHello, notAMember, parseClusterHello } from './cluster-hello.ts';
import type { Member } from './store/records.ts';
import { RedisLink } from './store/redis-link.ts';
import { RedisStore } from './store/redis-store.ts';

/** Relays share a network, so one that takes longer is gone, and the client had better try again. */
const DIAL_TIMEOUT_MS = 3000;

export interface ClusterOptions {
  /** A `redis://` or `rediss://` URL. Relays that share it act as one. */
  store: string;
  /** The way to the store and to other relays. The default is TCP. */
  dial?: Dialer | undefined;
  /** For `rediss://`: PEM certificates to trust in place of the system's. */
  ca?: string | Buffer | undefined;
  /** For `rediss://`: the PEM certificate and key to show to the store. */
  cert?: string | Buffer | undefined;
  key?: string | Buffer | undefined;
  /** Told why, when the store stops taking writes, and `undefined` when it takes them again. */
  onOutage?: ((reason: string | undefined) => void) | undefined;
  /** Where other relays connect. By default a free port on the address from which this one reaches the store. */
  listen?: HostPort | undefined;
  /** What other relays dial, if that is not `listen`. */
  address?: HostPort | undefined;
}

type ForwardedHandler = (session: Session, endpoint: BoundEndpoint) => Promise<void>;

/** This relay's place among others. A client whose peer is at another relay is passed there, byte for byte. */
export class Cluster {
  readonly store: RedisStore;
  readonly self: Member;
  forwarded = 0;
  readonly #server: Server;
  readonly #dial: Dialer;

  private constructor(store: RedisStore, self: Member, server: Server, dial: Dialer) {
    this.store = store;
    this.self = self;
    this.#server = server;
    this.#dial = dial;
  }

  static async join(
    url: URL,
    options: ClusterOptions,
    shared: SessionOptions,
    serve: ForwardedHandler,
  ): Promise<Cluster> {
    const { dial = dialTcp, ca, cert, key, onOutage } = options;
    const link = await RedisLink.open(url, { dial, ca, cert, key, onOutage, log: shared.log ?? silentLogger });
    const store = new RedisStore(link);
    try {
      const token = randomBytes(24).toString('base64url');
      const ownHost = link.localAddress ?? '127.0.0.1';
      const endpoint = { scheme: 'tcp', address: options.listen ?? { host: ownHost, port: 0 } };
      const server = await listen(
        {
          ...shared,
          acceptProxy: undefined,
          maxPerClient: undefined,
          maxRatePerClient: undefined,
          intake: undefined,
          listen: [endpoint],
        },
        async (connection, session, at) => {
          const hello = await readMessage(connection, parseClusterHello);
          if (!secretsEqual(hello.token, token)) throw notAMember();
          session.vouchFor({ remote: hello.remote, local: hello.local });
          return serve(session, at);
        },
      );
      const bound = server.endpoints[0]?.address as HostPort;
      const { host, port } = options.address ?? {
        ...bound,
        host: parseIp(bound.host)?.some(Boolean) ? bound.host : ownHost,
      };
      shared.log?.info({ host, port }, 'joined the cluster');
      return new Cluster(store, { host, port, token }, server, dial);
    } catch (error) {
      await store.close();
      throw error;
    }
  }

  shouldForward(arrival: Arrival, member: Member | undefined): member is Member {
    return member !== undefined && member.token !== this.self.token && !arrival.forwarded;
  }

  /** `absence` is what the client hears if that relay is gone. */
  async forward({ session, request }: Arrival, member: Member, absence: RefusalCode): Promise<void> {
    return session.pump(await this.#ask(session, member, request.bytes, absence));
  }

  /** Connects to a candidate at another relay, on a client's behalf. */
  async connect(session: Session, member: Member, path: JetPath): Promise<Connection> {
    const ask = (): Promise<Connection> =>
      this.#ask(session, member, encodeJetRequest(path, formatAddress(member)), 'JET_NOBODY_WAITING');
    return dialWithHandshake(ask, member, { signal: session.signal, timeoutMs: DIAL_TIMEOUT_MS }, async (other) => {
      const { status, refusal } = await readMessage(other, parseJetResponse);
      if (status !== 200) throw refusalFor(refusal, status);
      return other;
    });
  }

  async #ask(
    session: Session,
    { host, port, token }: Member,
    request: Buffer,
    absence: RefusalCode,
  ): Promise<Connection> {
    const other = await this.#dial({ host, port }, { signal: session.signal, timeoutMs: DIAL_TIMEOUT_MS }).catch(
      (error: unknown) => {
        session.report(new JetRefusal(absence, explain(error)));
        throw new JetRefusal(absence);
      },
    );
    this.forwarded++;
    other.write(Buffer.concat([encodeClusterHello(token, session.connection.origin), request]));
    return other;
  }

  stopListening(options: CloseOptions | undefined): Promise<void> {
    return this.#server.close(options);
  }
}
