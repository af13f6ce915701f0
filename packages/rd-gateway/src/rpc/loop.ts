import { Duplex } from 'node:stream';
import { WayleaveError } from '@wayleave/core';
import type { Connection, Origin } from '@wayleave/net';

type Callback = (error?: Error | null) => void;

/** One end of a connection that stays inside this process. */
export class LoopEnd extends Duplex implements Connection {
  origin: Origin = {};
  readonly peer: LoopEnd;
  #waitingWriter: Callback | undefined;

  constructor(peer?: LoopEnd) {
    super({ allowHalfOpen: true, highWaterMark: 64 * 1024 });
    this.peer = peer ?? new LoopEnd(this);
    this.on('error', () => {});
  }

  override _read(): void {
    const writer = this.#waitingWriter;
    this.#waitingWriter = undefined;
    writer?.();
  }

  override _write(chunk: Buffer, _encoding: string, callback: Callback): void {
    // Later, so that the state machines at the two ends never run inside each other.
    process.nextTick(() => {
      if (chunk.length === 0 || this.peer.push(chunk)) callback();
      else this.peer.#waitingWriter = callback;
    });
  }

  override _final(callback: Callback): void {
    this.peer.push(null);
    callback();
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    if (error || !this.readableEnded || !this.writableFinished) {
      this.peer.destroy(error ?? new WayleaveError('CONNECTION_CUT', 'the connection was cut', { fault: 'network' }));
    }
    callback(error);
  }
}
