import type { Clock } from '@wayleave/core';
import { LayeredConnection, type Connection } from '@wayleave/net';
import { Linger } from '@wayleave/net/internal';

const QUIET_MS = 5000;

type Callback = (error?: Error | null) => void;

/**
 * Web servers close both directions of an upgraded connection when one ends, which would lose the reply. Raw bytes
 * have no other way to say "end", so it is held back until the other side has ended or gone quiet.
 */
export class LingeringConnection extends LayeredConnection {
  readonly #linger: Linger;
  #sendEnd: (() => void) | undefined;

  constructor(below: Connection, clock: Clock) {
    super(below);
    this.#linger = new Linger(clock);
  }

  protected receive(chunk: Buffer): void {
    this.#linger.heard();
    this.deliver(chunk);
  }

  protected override receiveEnd(): void {
    super.receiveEnd();
    this.#sendEnd?.();
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, callback: Callback): void {
    this.below.write(chunk, (error) => callback(error && (this.below.errored ?? error)));
  }

  override _final(callback: Callback): void {
    if (this.below.readableEnded) return super._final(callback);
    this.#sendEnd = () => {
      this.#sendEnd = undefined;
      this.#linger.cancel();
      super._final(callback);
    };
    this.#linger.start(QUIET_MS, () => this.below.isPaused(), this.#sendEnd);
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.#linger.cancel();
    super._destroy(error, callback);
  }
}
