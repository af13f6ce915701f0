import { Duplex } from 'node:stream';
import { toError } from '@wayleave/core';
import type { Connection, Origin } from './connection.ts';
import { closedAbruptly } from './pump.ts';
import { BELOW, useLargeReads } from './socket.ts';

/**
 * The base for a protocol that frames one connection inside another. It passes on back-pressure and breaks; the
 * subclass decodes in `receive`, and encodes in `_write` and `_writev`.
 */
export abstract class LayeredConnection extends Duplex implements Connection {
  origin: Origin;
  protected readonly below: Connection;

  constructor(below: Connection) {
    super({ allowHalfOpen: true, highWaterMark: 64 * 1024 });
    this.below = below;
    this.origin = below.origin;
    this.on('error', () => {});
    useLargeReads(below);

    const onEnd = (): void => this.#guarded(() => this.receiveEnd());
    const onClose = (): void => {
      const error = closedAbruptly(below);
      if (error) this.receiveBreak(error);
    };
    // Deferred, since the subclass is not constructed yet.
    if (below.readableEnded) process.nextTick(onEnd);
    if (below.closed) process.nextTick(onClose);
    below.on('data', (chunk: Buffer) => this.#guarded(() => this.receive(chunk)));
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
