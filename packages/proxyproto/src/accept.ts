import { isIPv6, type Server, type Socket } from 'node:net';
import { codeOf, formatAddress, toError, UsageError, WayleaveError, type Address, type Clock } from '@wayleave/core';
import type { ProxyHeader } from '@wayleave/core/proxy';
import { DEFAULT_HANDSHAKE_TIMEOUT_MS, guardStep, ProxyReceiver, type AcceptProxyOptions } from '@wayleave/net';
import { endsOf } from './socket-ends.ts';

export interface AcceptOptions extends AcceptProxyOptions {
  /** How long a sender gets for its header. */
  timeoutMs?: number | undefined;
  /** Told of each refused connection, which is already closed. One that closes without a word is no news. */
  onError?: ((error: ProxyRefusal) => void) | undefined;
  clock?: Clock | undefined;
}

/** The same, where one sender may stand without a list. */
type AcceptInput = Omit<AcceptOptions, 'trusted'> & { trusted: string | readonly string[] };

export interface ProxyInfo {
  readonly header: ProxyHeader;
  /** The real peer, which sent the header. Over a Unix socket it is that socket's path. */
  readonly sender: Address;
}

/** Why a connection never reached the server. */
export class ProxyRefusal extends WayleaveError {
  override name = 'ProxyRefusal';
  /** The real peer. Over a Unix socket it is that socket's path. */
  readonly sender: Address;

  constructor(sender: Address, cause: Error) {
    const { fault, hint } = cause instanceof WayleaveError ? cause : ({ fault: 'network', hint: undefined } as const);
    super(codeOf(cause) ?? 'PROXY_FAILED', `${formatAddress(sender)}: ${cause.message}`, { fault, hint, cause });
    this.sender = sender;
  }
}

// A property, where a WeakMap would miss the stand-in sockets that http2 hands out.
const INFO = Symbol('proxyInfo');
type Tagged = { [INFO]?: ProxyInfo };
/** Node keeps a TLS socket's TCP socket under this private name, and offers no other way to it. */
type OverTcp = Socket & Tagged & { _parent?: OverTcp | null };
type WithHandle = Socket & { _handle?: object | null };

/** The header of a socket that came through `acceptProxyProtocol`, such as a request's `socket`, or of TLS over one. */
export function proxyInfoOf(socket: object): ProxyInfo | undefined {
  const { [INFO]: info, _parent: below } = socket as OverTcp;
  return info ?? (below ? proxyInfoOf(below) : undefined);
}

/**
 * Makes a `net`, `tls`, `http`, `https` or `http2` server require a PROXY header from the trusted senders and refuse
 * everyone else. The server sees a connection only after its header, with the client's addresses on the socket.
 */
export function acceptProxyProtocol<S extends Server>(server: S, options: AcceptInput): S {
  requireServer(server);
  const { timeoutMs = DEFAULT_HANDSHAKE_TIMEOUT_MS, clock, onError } = options;
  const receiver = new ProxyReceiver(options);
  const waiting = new Set<Socket>();
  const emit = server.emit.bind(server) as (event: string, ...args: unknown[]) => boolean;
  const close = server.close.bind(server);

  async function readInfo(socket: Socket): Promise<ProxyInfo | undefined> {
    const sender = endsOf(socket).remote ?? unixAddressOf(server);
    const done = guardStep('the PROXY header', { timeoutMs, clock }, (error) => socket.destroy(error));
    waiting.add(socket);
    try {
      const header = await receiver.read(socket, sender);
      return sender && { header, sender };
    } catch (error) {
      socket.destroy();
      const isNews = waiting.has(socket) && codeOf(error) !== 'CLOSED_SILENTLY';
      if (sender && isNews) onError?.(new ProxyRefusal(sender, toError(error)));
      return undefined;
    } finally {
      waiting.delete(socket);
      done();
    }
  }

  async function admit(socket: Socket): Promise<void> {
    const wasPaused = socket.isPaused();
    const info = await readInfo(socket.on('error', ignore));
    if (!info || socket.destroyed) return;
    if (wasPaused) socket.pause();
    showClient(socket.off('error', ignore), info);
    emit('connection', socket);
  }

  // Taking over `emit` puts us ahead of every listener, whenever it was added.
  server.emit = (event: string, ...args: unknown[]): boolean => {
    if (event === 'connection') {
      void admit(args[0] as Socket);
      return true;
    }
    if (event === 'secureConnection') inheritClient(args[0] as OverTcp);
    if (event === 'tlsClientError') inheritClient(args[1] as OverTcp);
    return emit(event, ...args);
  };
  // The server has not heard of these sockets, yet would wait for them.
  server.close = (callback) => {
    for (const socket of waiting) socket.destroy();
    waiting.clear();
    return close(callback);
  };
  return server;
}

function requireServer(server: Partial<Server> | undefined): void {
  if (typeof server?.emit === 'function' && typeof server.close === 'function') return;
  throw new UsageError('PROXY_NOT_A_SERVER', 'acceptProxyProtocol takes a server, not an app or a request handler', {
    hint: 'pass http.createServer(app) for Express, http.createServer(app.callback()) for Koa, or app.server for Fastify',
  });
}

/** Node gives a path, or nothing for a Unix socket that it inherited. */
function unixAddressOf(server: Server): Address | undefined {
  const bound = server.address();
  if (typeof bound === 'string') return { path: bound };
  return bound === null && server.listening ? { path: '' } : undefined;
}

function inheritClient(secure: OverTcp): void {
  const info = secure._parent?.[INFO];
  if (info) showClient(secure, info);
}

function showClient(socket: Socket & Tagged, info: ProxyInfo): void {
  socket[INFO] = info;
  showEnd(socket, 'remote', info.header.source);
  showEnd(socket, 'local', info.header.destination);
}

/** A Unix client has no address or port, as on a Unix socket of Node's own. */
function showEnd(socket: WithHandle, end: 'remote' | 'local', address: Address | undefined): void {
  if (!address) return;
  const { host, port } = 'host' in address ? address : { host: undefined, port: undefined };
  const family = host && (isIPv6(host) ? 'IPv6' : 'IPv4');
  Object.defineProperties(socket, {
    [`${end}Address`]: { value: host, configurable: true },
    [`${end}Port`]: { value: port, configurable: true },
    [`${end}Family`]: { value: family, configurable: true },
  });
  // A TLS socket that is made over this one later, as for STARTTLS, asks the handle for its ends.
  Object.assign(socket._handle ?? {}, {
    [end === 'remote' ? 'getpeername' : 'getsockname'](answer: object): number {
      Object.assign(answer, { address: host, port, family });
      return 0;
    },
  });
}

function ignore(): void {}
