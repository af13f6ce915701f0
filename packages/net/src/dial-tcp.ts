import { connect, isIP, type NetConnectOpts, type Socket } from 'node:net';
import { codeOf, formatAddress, WayleaveError, type Address, type Clock } from '@wayleave/core';
import { BareSocket } from './bare-socket.ts';
import { requireHostPort, type Connection, type DialOptions } from './connection.ts';
import { CLIENT_GONE, guardStep } from './deadline.ts';
import { spliceAddon } from './pump-path.ts';
import { adoptSocket, adoptWithOrigin, KEEP_ALIVE_MS } from './socket.ts';

const REASONS: Record<string, [reason: string, hint: string]> = {
  ECONNREFUSED: ['connection refused', 'check that something listens there'],
  ENOENT: ['no such socket', 'check that something listens there'],
  ENOTFOUND: ['no such host', 'check the name'],
  EAI_AGAIN: ['the name did not resolve', 'check the name, and DNS'],
  EHOSTUNREACH: ['no route to the host', 'check the network'],
  ENETUNREACH: ['no route to the network', 'check the network'],
  EACCES: ['permission denied', 'check who may use that socket'],
  EMFILE: ['no file descriptors left', 'raise the limit on open files'],
};

/** The dialer at the bottom of every route: TCP, or a Unix socket. Failures keep the system's code. */
export function dialTcp(target: Address, options: DialOptions = {}): Promise<Connection> {
  return dialSocket(() => connect(socketOptions(target, options)), target, options, adoptSocket);
}

/**
 * `dialTcp` for a connection that is only to be pumped with `client`, at less cost: it needs no `AbortSignal` to give
 * up when the client goes, and its origin is left empty. One that is made at once, as on loopback, needs no promise.
 */
export function dialTcpFor(client: Connection, target: Address, clock: Clock): Connection | Promise<Connection> {
  const bare = dialBare(target);
  if (bare && !bare.connecting) return adoptWithoutOrigin(bare);
  return dialSocket(() => bare ?? connect(socketOptions(target, {})), target, { clock }, adoptWithoutOrigin, client);
}

const adoptWithoutOrigin = (socket: Socket): Connection => adoptWithOrigin(socket, {});

/** The addon knows no names, IPv6 zones or Unix sockets. What it dials has all of a `Socket` that a pump uses. */
function dialBare(target: Address): Socket | undefined {
  const splice = spliceAddon();
  if (!splice || 'path' in target || !isIP(target.host) || target.host.includes('%')) return undefined;
  return new BareSocket(splice, target) as unknown as Socket;
}

function dialSocket(
  open: () => Socket,
  target: Address,
  options: DialOptions,
  adopt: (socket: Socket) => Connection,
  client?: Connection,
): Promise<Connection> {
  return new Promise((resolve, reject) => {
    options.signal?.throwIfAborted();
    const socket = open();
    const giveUp = (error: Error): void => {
      done();
      socket.destroy();
      reject(error);
    };
    const onClientClose = (): void => giveUp(client?.errored ?? CLIENT_GONE);
    const unguard = guardStep(`connecting to ${formatAddress(target)}`, options, giveUp);
    const done = (): void => {
      unguard();
      client?.off('close', onClientClose);
    };
    const onError = (cause: Error): void => giveUp(unreachable(target, cause));
    client?.on('close', onClientClose);
    socket.on('error', onError).once('connect', () => {
      done();
      resolve(adopt(socket.off('error', onError)));
    });
  });
}

function socketOptions(target: Address, { localAddress }: DialOptions): NetConnectOpts {
  if ('path' in target) return { path: target.path };
  const { host, port } = requireHostPort(target);
  return { host, port, localAddress, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };
}

export function unreachable(target: Address, cause: unknown): WayleaveError {
  const code = codeOf(cause) ?? 'DIAL_FAILED';
  const [reason, hint] = REASONS[code] ?? [code];
  return new WayleaveError(code, `cannot reach ${formatAddress(target)}: ${reason}`, { fault: 'network', cause, hint });
}
