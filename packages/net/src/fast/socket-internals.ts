// What Node's sockets know but do not tell. Their private API is used here, and each use has a test.
import { readSync } from 'node:fs';
import { Socket, type Server } from 'node:net';
import type { Duplex } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import { codeOf, WayleaveError } from '@wayleave/core';

interface Handle {
  fd?: number;
  verifyError?(): Error | null;
  /** Node starts reading whenever its stream wants bytes and this is false. */
  reading: boolean;
  readonly bytesRead: number;
  onread(this: Handle, buffer: unknown): unknown;
  readStart(): number;
  readStop(): number;
  useUserBuffer(buffer: Buffer): void;
}

interface PrivateSocket {
  _handle: Handle | null;
  _readableState: { ended: boolean };
  _unrefTimer(): void;
}

type Unknown<T> = { [Key in keyof T]?: unknown };

const internalsOf = (socket: Socket): PrivateSocket => socket as unknown as PrivateSocket;
const scratch = Buffer.alloc(1);

/** Whether this Node's sockets have all that is used here. */
export function hasKnownInternals(): boolean {
  // A look-up that never answers leaves a socket with a handle, and nothing is sent or even opened.
  const socket = new Socket().on('error', () => {}).connect({ host: 'probe.invalid', port: 1, lookup() {} });
  const { _handle: handle, _readableState: state, _unrefTimer } = socket as unknown as Unknown<PrivateSocket>;
  const { fd, bytesRead, onread, readStart, readStop, useUserBuffer } = (handle ?? {}) as Unknown<Handle>;
  socket.destroy();
  return (
    [onread, readStart, readStop, useUserBuffer, _unrefTimer].every((method) => typeof method === 'function') &&
    [fd, bytesRead].every((count) => typeof count === 'number') &&
    (state as { ended?: unknown } | undefined)?.ended === false
  );
}

/** -1 once it is closed, and always on Windows. */
export function descriptorOf(socket: Socket & { descriptor?: number }): number {
  return socket.descriptor ?? internalsOf(socket)._handle?.fd ?? -1;
}

/** True once Node has read the end of the stream, even if bytes before it are still buffered. */
export function hasSeenEnd(socket: Socket): boolean {
  return internalsOf(socket)._readableState.ended;
}

/** Whether a chunk would have to wait its turn. `writableLength` does not show an empty write that is under way. */
export function mayBeWriting(stream: Duplex): boolean {
  return (stream as { _writableState?: { writing?: boolean } })._writableState?.writing !== false;
}

/** Stops Node reading the socket, in such a way that it never starts again by itself. */
export function stopReading(socket: Socket): void {
  const handle = internalsOf(socket)._handle;
  if (!handle) return;
  resting.delete(internalsOf(socket));
  if (handle.reading) handle.readStop();
  handle.reading = true;
}

function startReading({ _handle: handle, _readableState: state }: PrivateSocket): void {
  if (!handle || state.ended) return;
  handle.reading = true;
  handle.readStart();
}

/**
 * On Linux an accepted socket inherits no-delay and keep-alive from its listener. This sets them there once, and stops
 * Node spending five system calls on them for each connection.
 */
export function inheritTcpOptions(server: Server, keepAliveMs: number): void {
  type Options = { setNoDelay?(on: boolean): number; setKeepAlive?(on: boolean, seconds: number): number };
  const handle = (server as unknown as { _handle: Options | null })._handle;
  if (process.platform !== 'linux' || handle?.setNoDelay?.(true) !== 0) return;
  if (handle.setKeepAlive?.(true, keepAliveMs / 1000) === 0)
    Object.assign(server, { noDelay: false, keepAlive: false });
}

let isConstructorPrimed = Number.parseInt(process.versions.node) >= 24;

/**
 * `new Socket` copies its options by spreading, and then adds to the copy. While an older V8 has seen few shapes of
 * options there, it makes new hidden classes for every socket, which is twenty times slower. So it is shown many.
 */
export function primeSocketConstructor(): void {
  if (isConstructorPrimed) return;
  isConstructorPrimed = true;
  for (let shape = 0; shape < 24; shape++) new Socket({ [`shape${shape}`]: true });
}

/** Tells Node of an end of stream that was read behind its back. */
export function markEnded(socket: Socket): void {
  Socket.prototype.push.call(socket, null);
  socket.read(0);
}

/** Tells Node that the FIN has been sent, so that `end` need not. */
export function markShutDown(socket: Socket): void {
  socket._final = finishAtOnce;
}

function finishAtOnce(callback: () => void): void {
  callback();
}

const FULL_READS_PER_TURN = 2;
const resting = new Set<PrivateSocket>();

/** libuv reads a busy socket 32 times in a row, which with a buffer this large would keep the others waiting. */
function restUntilNextTurn(socket: PrivateSocket): void {
  if (resting.size === 0) setImmediate(wakeResting);
  resting.add(socket);
  socket._handle?.readStop();
}

function wakeResting(): void {
  resting.forEach(startReading);
  resting.clear();
}

/**
 * Reads a socket into a buffer that many share, in place of a new one of 64 KiB for each read. `onBytes` only
 * borrows its argument. The end and errors still come through the stream. Node offers this, as `onread`, only for a
 * socket that it has yet to connect.
 */
export class SharedReader {
  readonly #socket: PrivateSocket;

  constructor(socket: Socket, buffer: Buffer, onBytes: (bytes: Buffer) => void) {
    const internals = (this.#socket = internalsOf(socket));
    const handle = internals._handle;
    if (!handle) return;
    const onEndOrError = handle.onread.bind(handle);
    let counted = handle.bytesRead;
    let fullReads = 0;
    handle.useUserBuffer(buffer);
    handle.onread = (nothing) => {
      const length = handle.bytesRead - counted;
      if (length === 0) return void onEndOrError(nothing);
      counted += length;
      internals._unrefTimer();
      if (length === buffer.length && ++fullReads % FULL_READS_PER_TURN === 0) restUntilNextTurn(internals);
      onBytes(buffer.subarray(0, length));
    };
  }

  /** Until `resume`, whatever the stream wants. */
  pause(): void {
    resting.delete(this.#socket);
    this.#socket._handle?.readStop();
  }

  /** Until the stream wants more. */
  pauseUntilRead(): void {
    this.pause();
    if (this.#socket._handle) this.#socket._handle.reading = false;
  }

  resume(): void {
    startReading(this.#socket);
  }
}

/**
 * When data and a reset arrive together, libuv reads the data and then reports a clean end of stream. The kernel
 * still holds the error, and one more read brings it out.
 */
export function pendingReset(socket: Socket): Error | undefined {
  const fd = descriptorOf(socket);
  try {
    if (fd >= 0 && process.platform !== 'win32') readSync(fd, scratch);
  } catch (cause) {
    if (codeOf(cause) !== 'ECONNRESET') return undefined;
    return new WayleaveError('ECONNRESET', 'the connection was reset', { fault: 'network', cause });
  }
  return undefined;
}

/** Why the client's certificate is not trusted. Only `tls.Server` fills in `authorized`. */
export function clientCertificateError(socket: TLSSocket): Error | undefined {
  const verdict = internalsOf(socket)._handle?.verifyError?.();
  // Node finds no fault in a resumed TLS 1.3 session, even one that began without a certificate.
  if (verdict === null) return socket.getPeerCertificate().raw ? undefined : new Error('it has shown none');
  return verdict ?? new Error('this version of Node does not tell whether it is trusted');
}

/** A server-side `TLSSocket` made without `tls.Server` reports its errors only under this name. */
export const SERVER_TLS_ERROR = '_tlsError';
