import { writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { codeOf, toError, type Address } from '@wayleave/core';
import type { Splice } from '@wayleave/splice';
import { asConnection, type Connection, type Origin } from './connection.ts';
import { spliceAddon } from './fast/pump-path.ts';
import { armReset, descriptorOf, pendingReset, primeSocketConstructor, SharedReader } from './fast/socket-internals.ts';

/** Under the 60 s after which common load balancers cut an idle connection. */
export const KEEP_ALIVE_MS = 25_000;

/** More than a TLS record holds, so that a read never fills it and is taken for one that should rest. */
const RECORD_BUFFER_BYTES = 32 * 1024;
let recordBuffer: Buffer | undefined;

/** What has been done to a socket behind Node's back, and has to be counted or undone. */
class Bypass {
  read = 0;
  written = 0;
  stopOutflow: (() => void) | undefined;
  stopInflow: (() => void) | undefined;
  /** Set while the kernel would answer a close with a reset. */
  armedBy: Splice | undefined;
  readsShared = false;
}

export type PlainSocket = Socket & Connection & { bypass: Bypass };

/** The connection that a layered one runs over, and has to itself. */
export const BELOW = Symbol('below');

/** What a layered connection offers a pump, so that bytes can pass without being copied. */
export const LENDING = Symbol('lending');

export interface Lending {
  /** True if it keeps nothing of a chunk that it can write at once. */
  readonly borrows: boolean;
  /** True if that chunk may come from another layer, too. */
  readonly fromLayers: boolean;
  /** Set by the pump, which then gets bytes in place of a `data` event. False asks for a pause. */
  sink?: (borrowed: Buffer) => boolean;
}

export function lendingOf(connection: Connection & { [LENDING]?: Lending }): Lending | undefined {
  return connection[LENDING];
}

/** An open socket that `adoptSocket` has seen, with no layer over it. */
export function isPlainSocket(connection: Connection): connection is PlainSocket {
  return (connection as Partial<PlainSocket>).bypass instanceof Bypass && !connection.destroyed;
}

/** Makes a connected TCP or Unix socket keep the promises of a `Connection`. */
export function adoptSocket(socket: Socket): Socket & Connection {
  return adoptWithOrigin(socket, { remote: remoteOf(socket), local: localOf(socket) });
}

/** For a caller that knows an address already. Asking the kernel costs as much as a read. */
export function adoptWithOrigin(socket: Socket, origin: Origin): Socket & Connection {
  primeSocketConstructor();
  socket.allowHalfOpen = true;
  socket.destroy = destroyWithReset;
  socket.push = pushUnlessReset;
  (socket as PlainSocket).bypass ??= new Bypass();
  return asConnection(socket, origin);
}

export const remoteOf = (socket: Socket): Address | undefined => addressOf(socket.remoteAddress, socket.remotePort);
export const localOf = (socket: Socket): Address | undefined => addressOf(socket.localAddress, socket.localPort);

function addressOf(host: string | undefined, port: number | undefined): Address | undefined {
  return host === undefined || port === undefined ? undefined : { host, port };
}

function destroyWithReset(this: Socket, error?: Error): Socket {
  if (!this.destroyed) {
    const { bypass } = this as PlainSocket;
    bypass.stopOutflow?.();
    bypass.stopInflow?.();
    if (error) armReset(this);
    else bypass.armedBy?.resetOnClose(descriptorOf(this), false);
  }
  return Socket.prototype.destroy.call(this, error);
}

/**
 * The kernel closes a dead process's sockets cleanly. With the addon, this makes it reset the one under a connection
 * instead, until that is closed cleanly or `armed` is false. The pump does it for its own connections.
 */
export function resetIfKilled(connection: Connection, armed = true, splice = spliceAddon()): void {
  const below = (connection as { [BELOW]?: Connection })[BELOW];
  if (below) return resetIfKilled(below, armed, splice);
  if (!splice || !isPlainSocket(connection)) return;
  splice.resetOnClose(descriptorOf(connection), armed);
  connection.bypass.armedBy = armed ? splice : undefined;
}

/** The bytes that a socket's owner has taken from it and given to it. */
export function socketTraffic(socket: Socket): { received: number; sent: number } {
  const { read = 0, written = 0 } = (socket as Partial<PlainSocket>).bypass ?? {};
  return { received: socket.bytesRead - socket.readableLength + read, sent: socket.bytesWritten + written };
}

/**
 * Gives a plain socket reads of up to 256 KiB, and small ones that cost less. Anything else is left alone. Call it
 * once the stream's last reader has it: TLS or an HTTP server cannot take it over afterwards. While the stream flows,
 * `onBorrowed` gets the bytes in place of a `data` event, and must not keep them.
 */
export function useLargeReads(connection: Connection, onBorrowed?: (borrowed: Buffer) => void): void {
  if (!isPlainSocket(connection) || connection.bypass.readsShared) return;
  connection.bypass.readsShared = true;
  lendReads(connection, onBorrowed);
}

/** As `useLargeReads` with `onBorrowed`, for TLS. The layer under it may be using the shared buffer just then. */
export function borrowRecords(connection: Connection, onBorrowed: (borrowed: Buffer) => void): void {
  if (!(connection instanceof TLSSocket)) return;
  lendReads(connection, onBorrowed, (recordBuffer ??= Buffer.allocUnsafeSlow(RECORD_BUFFER_BYTES)));
}

function lendReads(connection: Socket & Connection, onBorrowed?: (borrowed: Buffer) => void, buffer?: Buffer): void {
  const onBytes = (borrowed: Buffer): void => {
    if (!onBorrowed || !isCaughtUp(connection)) {
      if (!connection.push(copyOf(borrowed))) reader.pauseUntilRead();
      return;
    }
    onBorrowed(borrowed);
    if (connection.readableFlowing) return;
    reader.pause();
    connection.once('resume', () => reader.resume());
  };
  const reader = new SharedReader(connection, onBytes, buffer);
}

/** Its reader wants bytes and has had all earlier ones, so new ones may skip the stream's buffer. */
export function isCaughtUp(connection: Connection): boolean {
  return connection.readableFlowing === true && connection.readableLength === 0;
}

/** It has no queue, so a chunk goes to its `_write` before `write` returns. */
export function writesAtOnce(connection: Connection): boolean {
  return connection.writable && connection.writableLength === 0 && connection.writableCorked === 0;
}

/** As `write`, for bytes that are about to be overwritten. It copies only what a socket does not take at once. */
export function writeBorrowed(
  connection: Connection,
  borrowed: Buffer,
  callback?: (error?: Error | null) => void,
): boolean {
  // OpenSSL has encrypted the bytes by the time `write` returns.
  if (connection instanceof TLSSocket && writesAtOnce(connection)) return connection.write(borrowed, callback);
  let written = 0;
  if (isPlainSocket(connection) && connection.writable && connection.writableLength === 0) {
    try {
      const fd = descriptorOf(connection);
      if (fd >= 0) connection.bypass.written += written = writeSync(fd, borrowed);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') connection.destroy(toError(error));
    }
  }
  if (written < borrowed.length) return connection.write(copyOf(borrowed.subarray(written)), callback);
  callback?.();
  return true;
}

export function copyOf(bytes: Buffer): Buffer {
  const copy = Buffer.allocUnsafe(bytes.length);
  copy.set(bytes);
  return copy;
}

/** Turns an end of stream that was really a reset into the error it should have been. */
export function pushUnlessReset(this: Socket, chunk: Buffer | null): boolean {
  const reset = chunk === null ? pendingReset(this) : undefined;
  if (!reset) return Socket.prototype.push.call(this, chunk);
  this.destroy(reset);
  return false;
}
