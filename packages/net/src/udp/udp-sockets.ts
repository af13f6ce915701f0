import type { Socket, SocketOptions, SocketType } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { fstatSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { codeOf, formatAddress, UsageError, WayleaveError, type Address } from '@wayleave/core';
import { cannotListen } from '../serve/bind.ts';
import { requireHostPort } from '../connection.ts';
import type { Endpoint } from '../endpoint.ts';
import { addressesOf } from '../dial/resolve.ts';
import { failOver } from './udp-failover.ts';

const INODE_COLUMN = 9;

export async function bindUdp(endpoint: Endpoint, ipv6Only: boolean): Promise<Socket> {
  const { address } = endpoint;
  if ('path' in address) throw new UsageError('BAD_ENDPOINT', 'UDP needs an IP address and a port');
  const type = 'fd' in address ? await inheritedType(address.fd) : 'udp4';
  const binding =
    'fd' in address
      ? opened({ type }, 'listening', (fresh) => fresh.bind(address))
      : openedFor(address.host, 'listening', (fresh, ip) => fresh.bind(address.port, ip), ipv6Only);
  const socket = await binding.catch((cause: unknown) => Promise.reject(cannotListen(endpoint, cause)));
  if (!('fd' in address) || type === 'udp6' || socket.address().family === 'IPv4') return socket;
  socket.close();
  throw new UsageError('BAD_OPTIONS', 'without /proc, an inherited UDP socket must be IPv4', {
    hint: 'use --listen udp://[ADDRESS]:PORT',
  });
}

/** Node has to be told an inherited socket's family before it can be asked for it. Linux lists the IPv6 ones. */
async function inheritedType(fd: number): Promise<SocketType> {
  try {
    const inode = String(fstatSync(fd).ino);
    const rows = (await readFile('/proc/self/net/udp6', 'latin1')).split('\n');
    return rows.some((row) => row.trim().split(/ +/)[INODE_COLUMN] === inode) ? 'udp6' : 'udp4';
  } catch {
    return 'udp4';
  }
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
    const socket = await opened({ type: v6 ? 'udp6' : 'udp4' }, 'connect', (fresh) => fresh.connect(port, ip));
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
  ipv6Only = false,
): Promise<Socket> {
  const { address, family } = await lookup(host);
  return opened({ type: family === 6 ? 'udp6' : 'udp4', ipv6Only }, readyEvent, (socket) => open(socket, address));
}

async function opened(options: SocketOptions, readyEvent: string, open: (socket: Socket) => void): Promise<Socket> {
  const socket = (await import('node:dgram')).createSocket(options);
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
