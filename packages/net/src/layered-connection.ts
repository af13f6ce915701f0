import { Duplex } from 'node:stream';
import { toError } from '@wayleave/core';
import type { Connection, Origin } from './connection.ts';
import { closedAbruptly } from './pump/pump.ts';
import {
  BELOW,
  borrowRecords,
  copyOf,
  isCaughtUp,
  LENDING,
  useLargeReads,
  writeBorrowed,
  type Lending,
} from './socket.ts';

/**
 * The base for a protocol that frames one connection inside another. It passes on back-pressure and breaks; the
 * subclass decodes in `receive`, and encodes in `_write` and `_writev`.
 */
export abstract class LayeredConnection extends Duplex implements Connection {
  origin: Origin;
  protected readonly below: Connection;
  /** @internal */
  readonly [LENDING]: Lending;

  /**
   * A subclass that `borrows` keeps no view of a chunk once `receive` or `_write` has returned. It is then spared a
   * copy of each, and fresh buffers cost more than a cipher does. It may borrow `fromLayers`, TLS among them, and not
   * only from sockets, if it never writes in memory that it lends, and is done with a read before it delivers any of it.
   */
  constructor(below: Connection, { borrows = false, fromLayers = false } = {}) {
    super({ allowHalfOpen: true, highWaterMark: 64 * 1024 });
    this.below = below;
    this.origin = below.origin;
    this.on('error', () => {});
    this[LENDING] = { borrows, fromLayers };
    const onData = (chunk: Buffer): void => this.#guarded(() => this.receive(chunk));
    useLargeReads(below, borrows ? onData : undefined);
    if (fromLayers) borrowRecords(below, onData);

    const onEnd = (): void => this.#guarded(() => this.receiveEnd());
    const onClose = (): void => {
      const error = closedAbruptly(below);
      if (error) this.receiveBreak(error);
    };
    // Deferred, since the subclass is not constructed yet.
    if (below.readableEnded) process.nextTick(onEnd);
    if (below.closed) process.nextTick(onClose);
    below.on('data', onData);
    below.on('end', onEnd).on('close', onClose).resume();
  }

  /** @internal */
  get [BELOW](): Connection {
    return this.below;
  }

  /** Takes one whole read from below, and calls `deliver` with what it held. Throwing breaks the connection. */
  protected abstract receive(chunk: Buffer): void;

  /** The stream below ended cleanly. A subclass throws here if that was in mid-frame. */
  protected receiveEnd(): void {
    this.push(null);
  }

  /** The stream below broke. That is no loss to a subclass whose own goodbye has come already. */
  protected receiveBreak(error: Error): void {
    this.destroy(error);
  }

  protected deliver(payload: Buffer): void {
    if (!this.push(payload)) this.below.pause();
  }

  /** As `deliver`, for bytes that are about to be overwritten. */
  protected deliverBorrowed(borrowed: Buffer): void {
    const { sink } = this[LENDING];
    if (!sink || !isCaughtUp(this)) return this.deliver(copyOf(borrowed));
    if (sink(borrowed)) return;
    this.below.pause();
    this.pause().once('resume', () => this.below.resume());
  }

  /** Writes bytes that are about to be overwritten to the stream below. It may call back at once. */
  protected sendBorrowed(borrowed: Buffer, callback: (error?: Error | null) => void): void {
    writeBorrowed(this.below, borrowed, (error) => callback(error && (this.below.errored ?? error)));
  }

  override _read(): void {
    this.below.resume();
  }

  override _final(callback: (error?: Error | null) => void): void {
    if (this.below.writableFinished) callback();
    else this.below.end(callback);
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.below.destroy(error ?? undefined);
    callback(error);
  }

  #guarded(action: () => void): void {
    try {
      if (!this.destroyed) action();
    } catch (error) {
      this.destroy(toError(error));
    }
  }
}
