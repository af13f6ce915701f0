import { Socket } from 'node:net';
import type { Address } from '@wayleave/core';
import { asConnection, type Connection } from './connection.ts';
import { armReset, pendingReset } from './socket-internals.ts';

/** Under the 60 s after which common load balancers cut an idle connection. */
export const KEEP_ALIVE_MS = 25_000;

/** Makes a connected TCP or Unix socket keep the promises of a `Connection`. */
export function adoptSocket(socket: Socket): Socket & Connection {
  socket.allowHalfOpen = true;
  socket.destroy = destroyWithReset;
  socket.push = pushUnlessReset;
  return asConnection(socket, {
    remote: addressOf(socket.remoteAddress, socket.remotePort),
    local: addressOf(socket.localAddress, socket.localPort),
  });
}

function addressOf(host: string | undefined, port: number | undefined): Address | undefined {
  return host === undefined || port === undefined ? undefined : { host, port };
}

function destroyWithReset(this: Socket, error?: Error): Socket {
  if (error && !this.destroyed) armReset(this);
  return Socket.prototype.destroy.call(this, error);
}

/** Turns an end of stream that was really a reset into the error it should have been. */
export function pushUnlessReset(this: Socket, chunk: Buffer | null): boolean {
  const reset = chunk === null ? pendingReset(this) : undefined;
  if (!reset) return Socket.prototype.push.call(this, chunk);
  this.destroy(reset);
  return false;
}
