import { Socket, type Server } from 'node:net';
import type { Duplex } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import type { Splice } from '@wayleave/splice';
import type { Connection } from '../connection.ts';
import { dataPath, spliceAddon } from './probe.ts';
import { descriptorOf, inheritTcpOptions, pendingReset, primeSocketConstructor } from './socket-internals.ts';

/** What has been done to a socket behind Node's back, and has to be counted or undone. */
class Bypass {
  read = 0;
  written = 0;
  stopOutflow: (() => void) | undefined;
  stopInflow: (() => void) | undefined;
  /** Set while the kernel would answer a close with a reset. */
  armedBy: Splice | undefined;
}

export type FastSocket = Socket & Connection & { bypass: Bypass };

const BELOW = Symbol('below');
const IS_FAST_TLS = Symbol('fast TLS');

type Marked = Duplex & { bypass?: Bypass; [BELOW]?: Connection; [IS_FAST_TLS]?: true };

/** An open socket on the fast path, with no layer over it. */
export function isFastSocket(connection: Duplex): connection is FastSocket {
  return (connection as Marked).bypass instanceof Bypass && !connection.destroyed;
}

export function isFastTls(connection: Duplex): connection is TLSSocket {
  return IS_FAST_TLS in connection && !connection.destroyed;
}

/** Puts a socket on the fast path, if that is on. */
export function takeSocket(socket: Socket): boolean {
  if (dataPath() === 'portable') return false;
  primeSocketConstructor();
  socket.push = pushUnlessReset;
  (socket as Marked).bypass ??= new Bypass();
  return true;
}

export function takeTls(secure: TLSSocket): void {
  if (dataPath() === 'portable') return;
  secure.push = pushUnlessReset;
  (secure as Marked)[IS_FAST_TLS] = true;
}

export function tuneListener(server: Server, keepAliveMs: number): void {
  if (dataPath() === 'fast') inheritTcpOptions(server, keepAliveMs);
}

/** Has to come just before a socket is destroyed. */
export function leaveFastPath(socket: Socket, isClean: boolean): void {
  const { bypass } = socket as Marked;
  bypass?.stopOutflow?.();
  bypass?.stopInflow?.();
  if (isClean) bypass?.armedBy?.resetOnClose(descriptorOf(socket), false);
}

/** Names the connection that a layered one runs over, and has to itself. */
export function runsOver(layer: Duplex, below: Connection): void {
  (layer as Marked)[BELOW] = below;
}

/**
 * The kernel closes a dead process's sockets cleanly. With the addon, this makes it reset the one under a connection
 * instead, until that is closed cleanly or `armed` is false. The pump does it for its own connections.
 */
export function resetIfKilled(connection: Connection, armed = true, splice = spliceAddon()): void {
  const below = (connection as Marked)[BELOW];
  if (below) return resetIfKilled(below, armed, splice);
  if (!splice || !isFastSocket(connection)) return;
  splice.resetOnClose(descriptorOf(connection), armed);
  connection.bypass.armedBy = armed ? splice : undefined;
}

/** The bytes that Node has not counted. */
export function bypassedTraffic(socket: Socket): { read: number; written: number } {
  return (socket as Marked).bypass ?? { read: 0, written: 0 };
}

export function descriptorOfPlain(connection: Connection): number | undefined {
  return isFastSocket(connection) ? descriptorOf(connection) : undefined;
}

/** Turns an end of stream that was really a reset into the error it should have been. */
function pushUnlessReset(this: Socket, chunk: Buffer | null): boolean {
  const reset = chunk === null ? pendingReset(this) : undefined;
  if (!reset) return Socket.prototype.push.call(this, chunk);
  this.destroy(reset);
  return false;
}
