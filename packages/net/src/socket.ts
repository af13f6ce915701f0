// Makes Node's sockets keep the promises of a `Connection`, with its public API alone.
import { Socket } from 'node:net';
import type { Address } from '@wayleave/core';
import { asConnection, type Connection, type Origin } from './connection.ts';
import { bypassedTraffic, leaveFastPath, takeSocket } from './fast/index.ts';

/** Makes a connected TCP or Unix socket keep the promises of a `Connection`. */
export function adoptSocket(socket: Socket): Socket & Connection {
  return adoptWithOrigin(socket, { remote: remoteOf(socket), local: localOf(socket) });
}

/** For a caller that knows an address already. Asking the kernel costs as much as a read. */
export function adoptWithOrigin(socket: Socket, origin: Origin): Socket & Connection {
  socket.allowHalfOpen = true;
  socket.destroy = destroyWithReset;
  if (!takeSocket(socket)) {
    socket.push = pushAndStop;
    socket._read = readNextTurn;
  }
  return asConnection(socket, origin);
}

export const remoteOf = (socket: Socket): Address | undefined => addressOf(socket.remoteAddress, socket.remotePort);
export const localOf = (socket: Socket): Address | undefined => addressOf(socket.localAddress, socket.localPort);

function addressOf(host: string | undefined, port: number | undefined): Address | undefined {
  return host === undefined || port === undefined ? undefined : { host, port };
}

// When data and a reset arrive together, libuv reads the data and then reports a clean end, if it is still asked to
// read. So it is stopped after each read, and the one in the next turn of the event loop finds the error.
function pushAndStop(this: Socket, chunk: Buffer | null): boolean {
  Socket.prototype.push.call(this, chunk);
  return false;
}

function readNextTurn(this: Socket, size: number): void {
  setImmediate(() => this.destroyed || Socket.prototype._read.call(this, size));
}

/** `resetAndDestroy` takes no error, so this keeps it for the `destroy` that follows. */
const resetCauses = new WeakMap<Socket, Error>();

function destroyWithReset(this: Socket, error?: Error): Socket {
  const resetCause = resetCauses.get(this);
  if (!this.destroyed && !resetCause) {
    leaveFastPath(this, !error);
    if (error && this instanceof Socket && !this.connecting && !isShuttingDown(this)) reset(this, error);
  }
  return Socket.prototype.destroy.call(this, resetCause ?? error);
}

function reset(socket: Socket, cause: Error): void {
  resetCauses.set(socket, cause);
  try {
    socket.resetAndDestroy();
  } catch {
    // A Unix socket has no reset.
  }
}

/** The TLS that runs over a socket. It sends its FIN through that socket's handle, behind the socket's back. */
export const tlsAbove = new WeakMap<object, Socket>();

/** While its FIN is on the way libuv refuses to reset a socket, and Node then leaks the descriptor. */
export function isShuttingDown(socket: Socket): boolean {
  const above = tlsAbove.get(socket);
  if (above && isShuttingDown(above)) return true;
  return socket.writableEnded && !socket.writableFinished && socket.writableLength === 0;
}

/** Undoes `pauseOnConnect`. `resume` would not do, since it drops the bytes that come before a listener does. */
export function unpause(socket: Socket): Socket {
  Object.assign(socket, { readableFlowing: null }).read(0);
  return socket;
}

/** The bytes that a socket's owner has taken from it and given to it. */
export function socketTraffic(socket: Socket): { received: number; sent: number } {
  const { read, written } = bypassedTraffic(socket);
  return { received: socket.bytesRead - socket.readableLength + read, sent: socket.bytesWritten + written };
}
