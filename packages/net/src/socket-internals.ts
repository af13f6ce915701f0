// What Node's sockets know but do not tell. Their private API is used here, and each use has a test.
import { readSync } from 'node:fs';
import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { codeOf, WayleaveError } from '@wayleave/core';

interface PrivateSocket {
  _handle: { fd?: number; reset?: unknown; verifyError?(): Error | null } | null;
  resetAndClosing: boolean;
}

const internalsOf = (socket: Socket): PrivateSocket => socket as unknown as PrivateSocket;
const scratch = Buffer.alloc(1);

/**
 * When data and a reset arrive together, libuv reads the data and then reports a clean end of stream. The kernel
 * still holds the error, and one more read brings it out.
 */
export function pendingReset(socket: Socket): Error | undefined {
  const fd = internalsOf(socket)._handle?.fd ?? -1;
  try {
    if (fd >= 0 && process.platform !== 'win32') readSync(fd, scratch);
  } catch (cause) {
    if (codeOf(cause) !== 'ECONNRESET') return undefined;
    return new WayleaveError('ECONNRESET', 'the connection was reset', { fault: 'network', cause });
  }
  return undefined;
}

/** While its FIN is on the way libuv refuses to reset a socket, and Node then leaks the descriptor. */
export function isShuttingDown(socket: Socket): boolean {
  return socket.writableEnded && !socket.writableFinished && socket.writableLength === 0;
}

/** Makes the coming `destroy` send a TCP reset. `resetAndDestroy` would lose the error. */
export function armReset(socket: Socket): void {
  const internals = internalsOf(socket);
  if (internals._handle?.reset && !socket.connecting && !isShuttingDown(socket)) internals.resetAndClosing = true;
}

/** Why the client's certificate is not trusted. Only `tls.Server` fills in `authorized`. */
export function clientCertificateError(socket: TLSSocket): Error | undefined {
  return internalsOf(socket)._handle?.verifyError?.() ?? undefined;
}

/** A server-side `TLSSocket` made without `tls.Server` reports its errors only under this name. */
export const SERVER_TLS_ERROR = '_tlsError';
