import { connect, isIP, type NetConnectOpts, type Socket } from 'node:net';
import { codeOf, formatAddress, WayleaveError, type Address, type HostPort } from '@wayleave/core';
import { raceAddresses } from './address-race.ts';
import {
  KEEP_ALIVE_MS,
  requireHostPort,
  type Connection,
  type Dialer,
  type DialOptions,
  type PumpDialer,
} from '../connection.ts';
import { CLIENT_GONE, guardStep } from '../deadline.ts';
import { dialBare } from '../fast/index.ts';
import { addressesOf } from './resolve.ts';
import { adoptSocket, adoptWithOrigin } from '../socket.ts';

const REASONS: Record<string, [reason: string, hint: string]> = {
  ECONNREFUSED: ['connection refused', 'check that something listens there'],
  ENOENT: ['no such socket', 'check that something listens there'],
  ENOTFOUND: ['no such host', 'check the name'],
  EAI_AGAIN: ['the name did not resolve', 'check the name, and DNS'],
  EHOSTUNREACH: ['no route to the host', 'check the network'],
  ENETUNREACH: ['no route to the network', 'check the network'],
  ETIMEDOUT: ['no answer', 'check the address, and the firewalls on the way'],
  EADDRNOTAVAIL: ['no local address to dial from', 'check the network, and that this machine has IPv6 if it is needed'],
  EACCES: ['permission denied', 'check who may use that socket'],
  EMFILE: ['no file descriptors left', 'raise the limit on open files'],
};

/** The dialer at the bottom of every route: TCP, or a Unix socket. Failures keep the system's code. */
export function dialTcp(target: Address, options: DialOptions = {}): Promise<Connection> {
  if (isNamed(target)) return dialName(target, options, adoptSocket);
  return dialSocket(() => connect(socketOptions(target, options)), target, options, adoptSocket);
}

/** It needs no `AbortSignal`, and leaves the origin empty. A connection that is made at once needs no promise. */
const forPump: PumpDialer = (client, target, clock) => {
  if (isNamed(target)) return dialName(target, { clock }, adoptWithoutOrigin, client);
  const bare = dialBare(client, target);
  if (bare && !bare.connecting) return adoptWithoutOrigin(bare);
  const open = (): Socket => bare ?? connect(socketOptions(target, {}));
  return dialSocket(open, target, { clock }, adoptWithoutOrigin, client);
};

Object.assign(dialTcp, { forPump });

const adoptWithoutOrigin = (socket: Socket): Connection => adoptWithOrigin(socket, {});

const isNamed = (target: Address): target is HostPort => 'host' in target && target.host !== '' && !isIP(target.host);

/** One deadline covers the look-up and every address. */
function dialName(
  target: HostPort,
  options: DialOptions,
  adopt: (socket: Socket) => Connection,
  client?: Connection,
): Promise<Connection> {
  return new Promise((resolve, reject) => {
    options.signal?.throwIfAborted();
    const race = new AbortController();
    const giveUp = (error: Error): void => {
      done();
      race.abort(error);
      reject(error);
    };
    const done = guardDial(target, options, client, giveUp);
    const dialOne: Dialer = (address, each = {}) =>
      dialSocket(() => connect(socketOptions(address, each)), address, each, adopt);
    const dialAll = (ips: string[]): Promise<Connection> => {
      try {
        for (const ip of ips) options.checkAddress?.(target.host, ip);
      } catch (refusal) {
        giveUp(refusal as Error);
        throw refusal;
      }
      const family = isIP(options.localAddress ?? '');
      const [first, ...rest] = ips.filter((ip) => !family || isIP(ip) === family).map((host) => ({ ...target, host }));
      if (!first) throw Object.assign(new Error('no address of the local family'), { code: 'EADDRNOTAVAIL' });
      return raceAddresses(dialOne, [first, ...rest], { ...options, signal: race.signal });
    };
    addressesOf(target.host)
      .then(dialAll)
      .then(
        (connection) => {
          done();
          if (race.signal.aborted) connection.destroy();
          resolve(connection);
        },
        (error: Error) => giveUp(unreachable(target, error.cause ?? error)),
      );
  });
}

/** `guardStep`, which also gives up when the client goes. */
function guardDial(
  target: Address,
  options: DialOptions,
  client: Connection | undefined,
  giveUp: (error: Error) => void,
): () => void {
  const onClientClose = (): void => giveUp(client?.errored ?? CLIENT_GONE);
  const unguard = guardStep(`connecting to ${formatAddress(target)}`, options, giveUp);
  client?.on('close', onClientClose);
  return () => {
    unguard();
    client?.off('close', onClientClose);
  };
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
    const done = guardDial(target, options, client, giveUp);
    const onError = (cause: Error): void => giveUp(unreachable(target, cause));
    socket.on('error', onError).once('connect', () => {
      done();
      resolve(adopt(socket.off('error', onError)));
    });
  });
}

function socketOptions(target: Address, { localAddress, localPort }: DialOptions): NetConnectOpts {
  if ('path' in target) return { path: target.path };
  const { host, port } = requireHostPort(target);
  return { host, port, localAddress, localPort, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };
}

export function unreachable(target: Address, cause: unknown): WayleaveError {
  const code = codeOf(cause) ?? 'DIAL_FAILED';
  const [reason, hint] = REASONS[code] ?? [code];
  return new WayleaveError(code, `cannot reach ${formatAddress(target)}: ${reason}`, { fault: 'network', cause, hint });
}
