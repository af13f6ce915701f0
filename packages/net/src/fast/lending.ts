// Bytes pass from a connection to its reader, and on to another connection, without a fresh buffer. Two rules make that
// safe. A loan lies in memory that nothing else writes to until it ends. And it is made only when the stream's own
// buffer is empty, so it never overtakes anything.
import { writeSync } from 'node:fs';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { codeOf, toError } from '@wayleave/core';
import { copyOf, endLoan, lendSafely, takeBlock, viewOf, type Lent } from '@wayleave/core/internal';
import { isFastSocket, isFastTls, type FastSocket } from './fast-socket.ts';
import { Gatherer, RECORD_BYTES } from './gatherer.ts';
import { dataPath } from './probe.ts';
import { descriptorOf, mayBeWriting, SharedReader } from './socket-internals.ts';

type Borrower = (lent: Lent) => void;
type Callback = (error?: Error | null) => void;

interface Lending {
  /** Its `_write` keeps nothing of a chunk once it has returned. */
  readonly borrows: boolean;
  borrower?: Borrower | undefined;
}

const LENDING = Symbol('lending');
type Party = Duplex & { [LENDING]?: Lending };

const SOCKET_READ_BYTES = 256 * 1024;
/** Sockets are read only from the event loop, so two reads never overlap. */
let socketBuffer: Buffer | undefined;
/** One TLS read can set off another, so this is never lent. It is too large to fill, which would make the reader rest. */
let recordBuffer: Buffer | undefined;

/** For a stream of our own making, which may then `offerLent`. If it `borrows`, it is written to without a copy. */
export function joinLending(stream: Duplex, { borrows }: { borrows: boolean }): void {
  if (dataPath() === 'fast') (stream as Party)[LENDING] = { borrows, borrower: undefined };
}

/** Gives bytes to a stream's borrower. After false, the caller has to push a copy instead. */
export function offerLent(stream: Duplex, bytes: Lent): boolean {
  const borrower = (stream as Party)[LENDING]?.borrower;
  if (!borrower || !isCaughtUp(stream)) return false;
  lendSafely(bytes, borrower);
  return true;
}

/**
 * While the stream flows, `borrower` may get its bytes in place of a `data` event. The caller listens for that event
 * too, and pauses and resumes as usual. Only the stream's last reader may call this: TLS or an HTTP server cannot take
 * it over afterwards. With no borrower, a socket still gets larger and cheaper reads.
 */
export function lendReads(stream: Duplex, borrower?: Borrower, { gathers = true } = {}): void {
  const lending = (stream as Party)[LENDING];
  if (lending) lending.borrower ??= borrower;
  else if (isFastSocket(stream)) lendSocketReads(stream, borrower);
  else if (borrower && isFastTls(stream)) lendRecords(stream, borrower, gathers);
}

function lendSocketReads(socket: FastSocket, borrower: Borrower | undefined): void {
  const lending = ((socket as Party)[LENDING] = { borrows: false, borrower });
  const reader = new SharedReader(socket, (socketBuffer ??= takeBlock(SOCKET_READ_BYTES)), (bytes) => {
    passOn(socket, reader, lending.borrower, bytes);
    endLoan(bytes);
  });
}

function lendRecords(secure: Socket, borrower: Borrower, gathers: boolean): void {
  (secure as Party)[LENDING] = { borrows: false, borrower };
  const gatherer = new Gatherer((lent) => passOn(secure, reader, borrower, lent));
  const onRecord = (record: Buffer): void => gatherer.add(record, gathers && record.length === RECORD_BYTES);
  const reader = new SharedReader(secure, (recordBuffer ??= Buffer.allocUnsafeSlow(2 * RECORD_BYTES)), onRecord);
  // Neither the end nor a break may overtake what has been gathered.
  const push = secure.push.bind(secure);
  secure.push = (chunk: Buffer | null) => {
    if (chunk === null) gatherer.flush();
    return push(chunk);
  };
  secure.prependListener('error', () => gatherer.flush());
}

function passOn(socket: Socket, reader: SharedReader, borrower: Borrower | undefined, lent: Lent): void {
  if (!borrower || !isCaughtUp(socket)) {
    if (!socket.push(copyOf(lent))) reader.pauseUntilRead();
    return;
  }
  borrower(lent);
  if (socket.readableFlowing) return;
  reader.pause();
  socket.once('resume', () => reader.resume());
}

/** Its reader wants bytes and has had all earlier ones. */
function isCaughtUp(stream: Duplex): boolean {
  return stream.readableFlowing === true && stream.readableLength === 0;
}

/** As `write`, but it copies whatever the stream does not use up at once. It may call back before it returns. */
export function writeLent(stream: Duplex, lent: Lent, callback?: Callback): boolean {
  // With no queue, a chunk goes to `_write` before `write` returns.
  if (stream.writable && stream.writableLength === 0 && stream.writableCorked === 0 && !mayBeWriting(stream)) {
    if (isFastSocket(stream)) return writeToSocket(stream, lent, callback);
    // OpenSSL has encrypted all the bytes before it writes any.
    if (isFastTls(stream)) return stream.write(viewOf(lent), callback);
    if ((stream as Party)[LENDING]?.borrows) return writeToBorrower(stream, lent, callback);
  }
  return stream.write(copyOf(lent), callback);
}

/** Node would call back a tick later even if the write is done, and the layers above would copy until then. */
function writeToBorrower(stream: Duplex, lent: Lent, callback: Callback | undefined): boolean {
  let isDone = false;
  const later: Callback | undefined = callback && ((error) => isDone || callback(error));
  const hasRoom = lendSafely(lent, (safe) => stream.write(safe, later));
  isDone = stream.writableLength === 0 && !stream.errored;
  if (isDone) callback?.();
  return hasRoom || isDone;
}

function writeToSocket(socket: FastSocket, lent: Lent, callback: Callback | undefined): boolean {
  let written = 0;
  try {
    const fd = descriptorOf(socket);
    if (fd >= 0) socket.bypass.written += written = writeSync(fd, viewOf(lent));
  } catch (error) {
    if (codeOf(error) !== 'EAGAIN') socket.destroy(toError(error));
  }
  if (written < lent.length) return socket.write(copyOf(lent.subarray(written)), callback);
  callback?.();
  return true;
}
