import { Duplex } from 'node:stream';
import { toError, WayleaveError, type Clock } from '@wayleave/core';
import { BodyDecoder, type BodyFraming } from '@wayleave/core/internal';
import { closeWith, type Connection, type Origin } from '@wayleave/net';

type Callback = (error?: Error | null) => void;

const cut = (request: string): Error =>
  new WayleaveError('CONNECTION_CUT', `the ${request} request was cut`, { fault: 'network' });

/** The body of an IN request and the response to an OUT request, as one stream. Neither outlives the other. */
export class RequestPair extends Duplex implements Connection {
  origin: Origin;
  readonly #out: Connection;
  readonly #clock: Clock;
  #in: Connection | undefined;

  constructor(out: Connection, clock: Clock) {
    super({ allowHalfOpen: true, highWaterMark: 64 * 1024 });
    this.origin = out.origin;
    this.#out = out;
    this.#clock = clock;
    this.on('error', () => {});
    // A client sends nothing more here, so an end means that it has gone.
    out.on('end', () => out.end()).resume();
    out.on('close', () => this.destroy(out.errored ?? (this.writableEnded ? undefined : cut('OUT'))));
  }

  join(request: Connection, framing: BodyFraming): void {
    const body = new BodyDecoder(framing, Infinity);
    const onGone = (): void => {
      if (!body.done) this.destroy(request.errored ?? cut('IN'));
    };
    this.#in = request.on('end', onGone).on('close', onGone);
    request.on('data', (chunk: Buffer) => {
      if (body.done || this.destroyed) return;
      try {
        const { value } = body.push(chunk);
        if (value.length > 0 && !this.push(value)) request.pause();
        if (body.done) this.push(null);
      } catch (error) {
        this.destroy(toError(error));
      }
    });
    request.resume();
  }

  override _read(): void {
    this.#in?.resume();
  }

  override _write(chunk: Buffer, _encoding: string, callback: Callback): void {
    this.#out.write(chunk, callback);
  }

  override _final(callback: Callback): void {
    this.#out.end(callback);
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    for (const side of [this.#in, this.#out]) {
      if (error) side?.destroy(error);
      else if (side) void closeWith(side, undefined, this.#clock);
    }
    callback(error);
  }
}
