import { once } from 'node:events';
import { lstat, unlink } from 'node:fs/promises';
import type { Server } from 'node:net';
import { codeOf, WayleaveError } from '@wayleave/core';
import { dialTcp } from './dial-tcp.ts';
import { boundEndpoint, formatEndpoint, type BoundEndpoint, type Endpoint } from './endpoint.ts';

// The kernel caps this at net.core.somaxconn.
const BACKLOG = 4096;
// Node always sets a backlog, and cannot read the one that an inherited socket has. Asking for the most never lowers it.
const INHERITED_BACKLOG = 2 ** 31 - 1;

const REASONS: Record<string, [reason: string, hint: string]> = {
  EADDRINUSE: ['the address is in use', 'stop what listens there, or pick another (port 0 finds a free one)'],
  EADDRNOTAVAIL: ['this machine has no such address', 'use one of its own, or 0.0.0.0'],
  EACCES: ['permission denied', 'use a port above 1023, or a folder you can write to'],
  ENOTFOUND: ['no such host', 'use an IP address of this machine'],
};

export async function bind(server: Server, endpoint: Endpoint): Promise<BoundEndpoint> {
  const { scheme, address } = endpoint;
  try {
    if ('path' in address) await removeStaleSocket(address.path);
    // For a descriptor, Node ignores a backlog among the options.
    if ('fd' in address) server.listen(address, INHERITED_BACKLOG);
    else server.listen({ ...address, backlog: BACKLOG });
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
  const [reason, hint] = REASONS[code] ?? [code];
  const message = `cannot listen on ${formatEndpoint(endpoint)}: ${reason}`;
  return new WayleaveError(code, message, { fault: 'local', cause, hint });
}

/** A killed process leaves its socket file behind. Only a socket that nobody answers on is removed. */
async function removeStaleSocket(path: string): Promise<void> {
  const stats = await lstat(path).catch(() => undefined);
  if (!stats?.isSocket()) return;
  try {
    (await dialTcp({ path })).destroy();
  } catch (error) {
    if (codeOf(error) === 'ECONNREFUSED') await unlink(path);
  }
}
