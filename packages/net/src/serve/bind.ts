import { once } from 'node:events';
import { lstat, stat, unlink } from 'node:fs/promises';
import type { Server } from 'node:net';
import { dirname } from 'node:path';
import { codeOf, explain, WayleaveError } from '@wayleave/core';
import { dialTcp } from '../dial/dial-tcp.ts';
import { boundEndpoint, formatEndpoint, type BoundEndpoint, type Endpoint } from '../endpoint.ts';
import type { Logger } from '../logger.ts';

// The kernel caps this at net.core.somaxconn.
const BACKLOG = 4096;
// Node always sets a backlog, and cannot read the one that an inherited socket has. Asking for the most never lowers it.
const INHERITED_BACKLOG = 2 ** 31 - 1;

/** Node would cut a longer path short without a word, and listen somewhere else. */
const MAX_SOCKET_PATH_BYTES = process.platform === 'linux' ? 107 : 103;

const REASONS: Record<string, [reason: string, hint: string]> = {
  EADDRINUSE: ['the address is in use', 'stop what listens there, or pick another (port 0 finds a free one)'],
  EADDRNOTAVAIL: ['this machine has no such address', 'use one of its own, or 0.0.0.0'],
  EAFNOSUPPORT: ['this machine has no IPv6', 'use an IPv4 address, such as 0.0.0.0'],
  EACCES: ['permission denied', 'use a port above 1023, or grant CAP_NET_BIND_SERVICE, or let systemd open the socket'],
  ENOTFOUND: ['no such host', 'use an IP address of this machine'],
};

const PATH_REASONS: typeof REASONS = {
  EADDRINUSE: ['the address is in use', 'stop what listens there, remove the file, or pick another path'],
  EACCES: ['permission denied', 'use a folder you can write to'],
  ENOENT: ['its folder does not exist', 'create the folder'],
  ENAMETOOLONG: [`the path is over ${MAX_SOCKET_PATH_BYTES} bytes`, 'use a shorter one'],
};

export async function bind(server: Server, endpoint: Endpoint, ipv6Only = false): Promise<BoundEndpoint> {
  const { scheme, address } = endpoint;
  try {
    if ('path' in address) await preparePath(address.path);
    // For a descriptor, Node ignores a backlog among the options.
    if ('fd' in address) server.listen(address, INHERITED_BACKLOG);
    else server.listen({ ...address, ipv6Only, backlog: BACKLOG });
    await once(server, 'listening');
  } catch (cause) {
    throw cannotListen(endpoint, cause);
  }
  // Node does not know the path of a Unix socket that it inherited.
  const bound = server.address() ?? formatEndpoint({ scheme: 'tcp', address });
  return boundEndpoint(scheme, typeof bound === 'string' ? { path: bound } : { host: bound.address, port: bound.port });
}

export function cannotListen(endpoint: Endpoint, cause: unknown): WayleaveError {
  const code = codeOf(cause) ?? 'LISTEN_FAILED';
  const [reason, hint] = ('path' in endpoint.address ? PATH_REASONS : REASONS)[code] ?? [code];
  const message = `cannot listen on ${formatEndpoint(endpoint)}: ${reason}`;
  return new WayleaveError(code, message, { fault: 'local', cause, hint });
}

/** `localhost` serves on with one address. It is news only if another program has the second, and so some clients. */
export function withoutOtherLoopback(error: unknown, log: Logger | undefined): void {
  if (codeOf(error) === 'EADDRINUSE') log?.warn({ code: 'EADDRINUSE' }, explain(error));
}

async function preparePath(path: string): Promise<void> {
  // A named pipe is no file.
  if (process.platform === 'win32') return;
  if (Buffer.byteLength(path) > MAX_SOCKET_PATH_BYTES) {
    throw Object.assign(new Error('the path is too long'), { code: 'ENAMETOOLONG' });
  }
  // Node reports a missing folder as EACCES.
  await stat(dirname(path));
  const stats = await lstat(path).catch(() => undefined);
  if (stats?.isSocket()) await removeIfStale(path);
}

/** A killed process leaves its socket file behind. Only a socket that nobody answers on is removed. */
async function removeIfStale(path: string): Promise<void> {
  try {
    (await dialTcp({ path })).destroy();
  } catch (error) {
    if (codeOf(error) === 'ECONNREFUSED') await unlink(path);
  }
}
