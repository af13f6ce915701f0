import { createSocket, type BindOptions, type Socket, type SocketType } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { codeOf, formatAddress, WayleaveError, type HostPort } from '@wayleave/core';
import { cannotListen, requireHostPort, type Dialer, type Endpoint } from '@wayleave/net';
import { conflict } from '../forwarder-options.ts';
import { datagramConnection } from './datagram-connection.ts';

export async function bindUdp(endpoint: Endpoint): Promise<Socket> {
  const { address } = endpoint;
  const socket = await ('fd' in address ? bound('udp4', address) : bindTo(requireHostPort(address))).catch(
    (cause: unknown) => Promise.reject(cannotListen(endpoint, cause)),
  );
  if (!('fd' in address) || socket.address().family === 'IPv4') return socket;
  // Node has to be told an inherited socket's family before it can be asked for it.
  socket.close();
  throw conflict('an inherited UDP socket must be IPv4', 'use --listen udp://[ADDRESS]:PORT');
}

async function bindTo({ host, port }: HostPort): Promise<Socket> {
  const { type, ip } = await resolve(host);
  return bound(type, { address: ip, port });
}

function bound(type: SocketType, where: BindOptions): Promise<Socket> {
  return opened(type, 'listening', (socket) => socket.bind(where));
}

/** Each call has a port of its own, by which the service's replies find their client. */
export const dialUdp: Dialer = async (target) => {
  const { host, port } = requireHostPort(target);
  const unreachable = (cause: unknown): Error => {
    const code = codeOf(cause) ?? 'DIAL_FAILED';
    return new WayleaveError(code, `cannot send to udp://${formatAddress(target)}: ${code}`, {
      fault: 'network',
      cause,
      hint: code === 'ECONNREFUSED' ? 'check that something listens there' : undefined,
    });
  };
  const socket = await resolve(host)
    .then(({ type, ip }) => opened(type, 'connect', (fresh) => fresh.connect(port, ip)))
    .catch((cause: unknown) => Promise.reject(unreachable(cause)));
  const connection = datagramConnection({ remote: target }, (datagram, done) => {
    socket.send(datagram, (error) => done(error && unreachable(error)));
  });
  socket.on('message', connection.deliver).on('error', (error) => connection.destroy(unreachable(error)));
  return connection.on('close', () => socket.close());
};

async function resolve(host: string): Promise<{ type: SocketType; ip: string }> {
  const { address, family } = await lookup(host);
  return { type: family === 6 ? 'udp6' : 'udp4', ip: address };
}

async function opened(type: SocketType, readyEvent: string, open: (socket: Socket) => void): Promise<Socket> {
  const socket = createSocket(type);
  try {
    // An inherited socket is ready at once, so listen first.
    const ready = once(socket, readyEvent);
    open(socket);
    await ready;
    return socket;
  } catch (error) {
    socket.close();
    throw error;
  }
}
