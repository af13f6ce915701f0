import type { Socket, SocketType } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { codeOf, formatAddress, UsageError, WayleaveError, type Address } from '@wayleave/core';
import { cannotListen } from './bind.ts';
import { requireHostPort } from './connection.ts';
import type { Endpoint } from './endpoint.ts';
import { addressesOf } from './resolve.ts';
import { failOver } from './udp-failover.ts';

export async function bindUdp(endpoint: Endpoint): Promise<Socket> {
  const { address } = endpoint;
  if ('path' in address) throw new UsageError('BAD_ENDPOINT', 'UDP needs an IP address and a port');
  const binding =
    'fd' in address
      ? opened('udp4', 'listening', (fresh) => fresh.bind(address))
      : openedFor(address.host, 'listening', (fresh, ip) => fresh.bind(address.port, ip));
  const socket = await binding.catch((cause: unknown) => Promise.reject(cannotListen(endpoint, cause)));
  if (!('fd' in address) || socket.address().family === 'IPv4') return socket;
  // Node has to be told an inherited socket's family before it can be asked for it.
  socket.close();
  throw new UsageError('BAD_OPTIONS', 'an inherited UDP socket must be IPv4', {
    hint: 'use --listen udp://[ADDRESS]:PORT',
  });
}

/** A socket with a port of its own, by which a service's replies find their client. */
export async function connectUdp(target: Address): Promise<Socket> {
  const { host, port } = requireHostPort(target);
  try {
    return await connectToFirst(await addressesOf(host), port);
  } catch (cause) {
    throw udpUnreachable(target, cause);
  }
}

async function connectToFirst([ip = '', ...rest]: string[], port: number): Promise<Socket> {
  const v6 = ip.includes(':');
  // An IPv6 socket reaches IPv4 addresses in their mapped form, but not the other way round.
  const spares = rest.flatMap((each) => (each.includes(':') === v6 ? each : v6 ? `::ffff:${each}` : []));
  try {
    const socket = await opened(v6 ? 'udp6' : 'udp4', 'connect', (fresh) => fresh.connect(port, ip));
    return spares.length > 0 ? failOver(socket, spares) : socket;
  } catch (error) {
    if (rest.length === 0) throw error;
    return connectToFirst(rest, port);
  }
}

export function udpUnreachable(target: Address, cause: unknown): WayleaveError {
  const code = codeOf(cause) ?? 'DIAL_FAILED';
  return new WayleaveError(code, `cannot send to udp://${formatAddress(target)}: ${code}`, {
    fault: 'network',
    cause,
    hint: code === 'ECONNREFUSED' ? 'check that something listens there' : undefined,
  });
}

async function openedFor(
  host: string,
  readyEvent: string,
  open: (socket: Socket, ip: string) => void,
): Promise<Socket> {
  const { address, family } = await lookup(host);
  return opened(family === 6 ? 'udp6' : 'udp4', readyEvent, (socket) => open(socket, address));
}

async function opened(type: SocketType, readyEvent: string, open: (socket: Socket) => void): Promise<Socket> {
  const socket = (await import('node:dgram')).createSocket(type);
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
