import type { Clock, Timer } from '@wayleave/core';
import { framedLength, type FrameDecoder, type FrameEncoder, type Shaper } from '@wayleave/core/pt/obfs4';
import { LayeredConnection, type Connection } from '@wayleave/net';

type Callback = (error?: Error | null) => void;

interface Obfs4Parts {
  encoder: FrameEncoder;
  decoder: FrameDecoder;
  /** Asked for each burst, since a client learns its bridge's shape only after the handshake. */
  shaper: () => Shaper;
  clock: Clock;
}

/** The stream after the handshake. Each write is one padded burst. */
export class Obfs4Connection extends LayeredConnection {
  readonly #parts: Obfs4Parts;
  #pause: Timer | undefined;
  /** Pauses are drawn finer than timers run, so the fractions add up here. */
  #owedMs = 0;

  constructor(below: Connection, parts: Obfs4Parts) {
    super(below, { borrows: true });
    this.#parts = parts;
  }

  protected receive(chunk: Buffer): void {
    const payload = this.#parts.decoder.decodeBorrowed(chunk);
    if (payload.length > 0) this.deliverBorrowed(payload);
  }

  protected override receiveEnd(): void {
    this.#parts.decoder.end();
    super.receiveEnd();
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, callback: Callback): void {
    if (chunk.length === 0) return callback();
    const { paddings, segments } = this.#parts.shaper().plan(framedLength(chunk.length));
    const { encoder } = this.#parts;
    if (segments) this.#pace(encoder.encode(chunk, paddings), segments.values(), callback);
    else this.sendBorrowed(encoder.encodeBorrowed(chunk, paddings), callback);
  }

  override _writev(writes: { chunk: Buffer }[], callback: Callback): void {
    this._write(Buffer.concat(writes.map(({ chunk }) => chunk)), 'binary', callback);
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.#pause?.cancel();
    super._destroy(error, callback);
  }

  #pace(burst: Buffer, sizes: Iterator<number, undefined>, callback: Callback): void {
    const size = sizes.next().value;
    if (size === undefined) return callback();
    this.below.write(burst.subarray(0, size), (error) => {
      if (error || this.destroyed) return callback(error && (this.below.errored ?? error));
      const next = (): void => this.#pace(burst.subarray(size), sizes, callback);
      this.#owedMs += this.#parts.shaper().delay();
      const pauseMs = Math.floor(this.#owedMs);
      this.#owedMs -= pauseMs;
      if (pauseMs === 0) next();
      else this.#pause = this.#parts.clock.after(pauseMs, next);
    });
  }
}
