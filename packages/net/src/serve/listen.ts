import { createServer, type Server as NetServer, type Socket } from 'node:net';
import { codeOf, UsageError } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { isSendersOwn, originBehind, ProxyReceiver, trustedRanges, type AcceptProxyOptions } from './accept-proxy.ts';
import { isLocalhost, leavesIpv4ToSibling, otherLoopback } from './address-families.ts';
import { bind, withoutOtherLoopback } from './bind.ts';
import { KEEP_ALIVE_MS, type Connection, type Origin } from '../connection.ts';
import { formatEndpoint, parseEndpoint, requireLoopback, usesTls } from '../endpoint.ts';
import type { BoundEndpoint, Endpoint } from '../endpoint.ts';
import { expectTls } from './expect-tls.ts';
import { SessionTable, type CloseOptions, type SessionOptions } from './session-table.ts';
import { clientOf } from './shares.ts';
import type { Session } from './session.ts';
import { tuneListener } from '../fast/index.ts';
import { adoptWithOrigin, localOf, remoteOf, unpause } from '../socket.ts';
import { acceptTls, secureContextOf, type TlsServerOptions } from '../tls/tls.ts';
import { TrustedFronts } from './trusted-fronts.ts';

/** What every role that listens takes. */
export interface ServerOptions extends SessionOptions {
  listen: readonly (string | Endpoint)[];
  /** For `tls`, `wss` and `https` endpoints. A function is asked for each connection, so it can change its answer. */
  tls?: TlsServerOptions | (() => TlsServerOptions) | undefined;
  /** Requires a PROXY header before anything else, and only from these senders. `origin` then shows their client. */
  acceptProxy?: AcceptProxyOptions | undefined;
  /** Opens each endpoint in the listener's place, so that several processes can share its connections. */
  intake?: ((endpoint: Endpoint, listener: ListenerParts) => Promise<BoundEndpoint>) | undefined;
}

type SocketHandler = (socket: Socket, endpoint: BoundEndpoint) => void;

interface ListenerParts {
  table: SessionTable;
  /** Listens until the server closes. Nothing is read from a socket before it is given to `accept`. */
  bind: (endpoint: Endpoint, onSocket: SocketHandler) => Promise<BoundEndpoint>;
  accept: SocketHandler;
  /** Nothing for a front, which names its client later. */
  clientOn: (socket: Socket) => string | undefined;
  /** Counts a connection that another process is to serve towards its client's rate. False if it is over that. */
  letsPass: (client: string) => boolean;
}

export interface ListenOptions extends ServerOptions {
  /** The schemes that this role speaks, the default first. */
  schemes?: readonly string[] | undefined;
  /** Set by a role that has no guard: public endpoints are refused, with this as the hint. */
  loopbackOnly?: string | undefined;
}

/** What every role returns. */
export interface Server {
  readonly endpoints: readonly BoundEndpoint[];
  close(options?: CloseOptions): Promise<void>;
}

export type ConnectionHandler = (
  connection: Connection,
  session: Session,
  endpoint: BoundEndpoint,
) => Promise<void> | void;

const ANY_ADDRESS = new Set(['0.0.0.0', '::', '::ffff:0.0.0.0']);
const SOCKET_OPTIONS = { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };

/** The endpoints to bind, or the reason why `listen` would refuse these options. */
export function checkListenOptions(options: ListenOptions): Endpoint[] {
  const endpoints = options.listen.map((each) =>
    typeof each === 'string' ? parseEndpoint(each, options.schemes) : each,
  );
  for (const endpoint of endpoints.filter(usesTls)) secureContextOf(tlsOptionsFor(endpoint, options));
  if (options.acceptProxy) trustedRanges(options.acceptProxy);
  if (options.trustFront) new TrustedFronts(options.trustFront);
  if (options.loopbackOnly) requireLoopback(endpoints, options.loopbackOnly);
  return endpoints;
}

/** The shared listener: it binds, counts, takes a PROXY header, ends TLS and holds the handshake deadline. */
export async function listen(options: ListenOptions, handle: ConnectionHandler): Promise<Server & AsyncDisposable> {
  const { intake } = options;
  const wantedEndpoints = checkListenOptions(options);
  const hasTwoLoopbacks = wantedEndpoints.some(isLocalhost);
  const table = new SessionTable(options);
  const receiver = options.acceptProxy && new ProxyReceiver(options.acceptProxy);
  const servers: NetServer[] = [];
  const endpoints: BoundEndpoint[] = [];

  const isFronted = (origin: Origin): boolean => receiver !== undefined || table.isFront(origin);

  function clientOn(socket: Socket): string | undefined {
    const origin = { remote: remoteOf(socket) };
    return isFronted(origin) ? undefined : clientOf(origin);
  }

  function accept(socket: Socket, endpoint: BoundEndpoint): void {
    const { address } = endpoint;
    const isExact = 'host' in address && !ANY_ADDRESS.has(address.host) && !hasTwoLoopbacks;
    const local = isExact ? address : localOf(socket);
    const origin = { remote: remoteOf(socket), local };
    const begin = async (session: Session): Promise<void> => {
      if (receiver) await takeProxyHeader(session, receiver, endpoint, table);
      if (usesTls(endpoint)) {
        if (!(await expectTls(session))) return;
        session.upgrade(await acceptTls(session.connection, tlsOptionsFor(endpoint, options)));
      }
      return handle(session.connection, session, endpoint);
    };
    table.serve(adoptWithOrigin(socket, origin), begin, { isFronted: isFronted(origin) });
  }

  function close(closeOptions?: CloseOptions): Promise<void> {
    for (const server of servers.splice(0)) server.close();
    return table.close(closeOptions);
  }

  async function open(wanted: Endpoint, onSocket: SocketHandler): Promise<BoundEndpoint> {
    const server = createServer({ ...SOCKET_OPTIONS, pauseOnConnect: intake !== undefined });
    const endpoint = await bind(server, wanted, leavesIpv4ToSibling(wanted, wantedEndpoints));
    servers.push(server);
    // An inherited socket may have clients waiting already.
    if ('host' in wanted.address) tuneListener(server, KEEP_ALIVE_MS);
    // Only now is it known where an inherited socket listens.
    if (options.loopbackOnly) requireLoopback([endpoint], options.loopbackOnly);
    server.on('connection', (socket) => onSocket(socket, endpoint));
    server.on('error', (error) => options.log?.error({ code: codeOf(error) }, `cannot accept: ${error.message}`));
    const other = otherLoopback(wanted, endpoint, wantedEndpoints);
    if (other) await open(other, onSocket).catch((error: unknown) => withoutOtherLoopback(error, options.log));
    return endpoint;
  }

  try {
    const parts: ListenerParts = {
      table,
      bind: open,
      accept: (socket, endpoint) => accept(unpause(socket), endpoint),
      clientOn,
      letsPass: (client) => table.letsPass(client),
    };
    for (const wanted of wantedEndpoints) {
      endpoints.push(await (intake ? intake(wanted, parts) : open(wanted, accept)));
    }
  } catch (error) {
    await close();
    throw error;
  }
  return disposable({ endpoints, close });
}

async function takeProxyHeader(
  session: Session,
  receiver: ProxyReceiver,
  { address }: BoundEndpoint,
  table: SessionTable,
): Promise<void> {
  const { connection } = session;
  const sender = 'path' in address ? address : connection.origin.remote;
  const header = await receiver.read(connection, sender);
  if (isSendersOwn(header, sender)) session.expectReset();
  const origin = originBehind(header, connection.origin);
  // A web server behind the balancer has yet to name the client.
  if (table.isFront(origin)) connection.origin = origin;
  else session.vouchFor(origin);
}

function tlsOptionsFor(endpoint: Endpoint, { tls }: ServerOptions): TlsServerOptions {
  if (tls) return typeof tls === 'function' ? tls() : tls;
  throw new UsageError('TLS_NO_CERTIFICATE', `${formatEndpoint(endpoint)} needs a certificate`, {
    hint: 'give --tls-cert FILE and --tls-key FILE',
  });
}
