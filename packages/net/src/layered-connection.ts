import { Duplex } from 'node:stream';
import { toError } from '@wayleave/core';
import { copyOf, viewOf, type Lent } from '@wayleave/core/internal';
import type { Connection, Origin } from './connection.ts';
import { joinLending, lendReads, offerLent, runsOver, writeLent } from './fast/index.ts';
import { closedAbruptly } from './pump/pump.ts';

interface LayerOptions {
  /**
   * The subclass keeps no view of a chunk once `receive` or `_write` has returned. It is then spared a copy of each,
   * and fresh buffers cost more than a cipher does.
   */
  borrows?: boolean | undefined;
  /** Has no effect: a subclass that `borrows` does so from layers too. */
  fromLayers?: boolean | undefined;
}

/**
 * The base for a protocol that frames one connection inside another. It passes on back-pressure and breaks; the
 * subclass decodes in `receive`, and encodes in `_write` and `_writev`.
 */
export abstract class LayeredConnection extends Duplex implements Connection {
  origin: Origin;
  protected readonly below: Connection;

  constructor(below: Connection, { borrows = false }: LayerOptions = {}) {
    super({ allowHalfOpen: true, highWaterMark: 64 * 1024 });
    this.below = below;
    this.origin = below.origin;
    this.on('error', () => {});
    runsOver(this, below);
    joinLending(this, { borrows });
    const onData = (chunk: Buffer): void => this.#guarded(() => this.receive(chunk));
    const takesLoans = borrows && below.listenerCount('data') === 0;
    lendReads(below, takesLoans ? (lent) => onData(viewOf(lent)) : undefined);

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
  protected deliverBorrowed(borrowed: Lent): void {
    if (!offerLent(this, borrowed)) return this.deliver(copyOf(borrowed));
    if (this.readableFlowing) return;
    this.below.pause();
    this.once('resume', () => this._read());
  }

  /** Writes bytes that are about to be overwritten to the stream below. It may call back at once. */
  protected sendBorrowed(borrowed: Lent, callback: (error?: Error | null) => void): void {
    writeLent(this.below, borrowed, (error) => callback(error && (this.below.errored ?? error)));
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
