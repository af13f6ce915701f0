// Lending as the package exports it, where lent bytes are a plain `Buffer`.
import type { TLSSocket } from 'node:tls';
import { viewOf } from '@wayleave/core/internal';
import type { Connection } from '../connection.ts';
import { isFastSocket } from './fast-socket.ts';
import { lendReads, writeLent } from './lending.ts';

/**
 * Gives a plain socket reads of up to 256 KiB, and small ones that cost less. Anything else is left alone. Call it
 * once the stream's last reader has it: TLS or an HTTP server cannot take it over afterwards. While the stream flows,
 * `onBorrowed` may get the bytes in place of a `data` event, and must not keep them.
 */
export function useLargeReads(connection: Connection, onBorrowed?: (borrowed: Buffer) => void): void {
  if (isFastSocket(connection)) lendReads(connection, onBorrowed && ((lent) => onBorrowed(viewOf(lent))));
}

/** As `write`, for bytes that are about to be overwritten. It copies only what is not taken at once. */
export function writeBorrowed(
  connection: Connection,
  borrowed: Buffer,
  callback?: (error?: Error | null) => void,
): boolean {
  return writeLent(connection, borrowed, callback);
}

/**
 * Reads without a new buffer for each record: `onBytes` only borrows its argument. Pause and resume through the result.
 * The end and errors still come through the stream.
 */
export function borrowReads(
  secure: TLSSocket & Connection,
  onBytes: (borrowed: Buffer) => void,
): { pause(): void; resume(): void } {
  while (secure.readableLength > 0) onBytes(secure.read() as Buffer);
  lendReads(secure, (lent) => onBytes(viewOf(lent)), { gathers: false });
  secure.on('data', onBytes).resume();
  return { pause: () => void secure.pause(), resume: () => void secure.resume() };
}
