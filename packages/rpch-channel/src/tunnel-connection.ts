import { every, WayleaveError, type Clock } from '@wayleave/core';
import { cutShort, TunnelCodec } from '@wayleave/core/rpch';
import { LayeredConnection, type Connection } from '@wayleave/net';
import { VirtualConnection } from './virtual-connection.ts';

const PULSE_MS = 10_000;
const MISSED_PULSES = 3;

type Callback = (error?: Error | null) => void;

/** A byte stream inside RPC calls, once the tunnel is bound. */
export class TunnelConnection extends LayeredConnection {
  readonly #codec: TunnelCodec;
  readonly #isClient: boolean;
  #endSent = false;
  #endDelivered = false;
  /** Both ends of stream are through, so nothing that happens below can spoil what is still to be read. */
  #complete = false;
  #finish: Callback | undefined;
  #missedPulses = 0;

  constructor(below: Connection, side: 'client' | 'server', clock: Clock) {
    super(below, { borrows: true });
    this.#isClient = side === 'client';
    this.#codec = new TunnelCodec(side, (payload) => this.deliverBorrowed(payload));
    const pulse = every(clock, PULSE_MS, () => this.#pulse());
    // The server may still be sending after this stream is done, so the watch lasts as long as the connection below.
    below.on('data', () => (this.#missedPulses = 0)).on('close', () => pulse.cancel());
    if (below.destroyed) pulse.cancel();
  }

  protected receive(chunk: Buffer): void {
    this.#missedPulses = 0;
    this.#codec.receive([chunk]);
    if (this.#codec.ended) this.#settle();
  }

  protected override receiveEnd(): void {
    if (!this.#complete) throw cutShort('before the end of the stream');
  }

  protected override receiveBreak(error: Error): void {
    if (!this.#complete) this.destroy(error);
  }

  override _write(chunk: Buffer, _encoding: string, callback: Callback): void {
    this.#codec.data(chunk, (pdus) => this.sendBorrowed(pdus, callback));
  }

  override _final(callback: Callback): void {
    this.below.write(this.#codec.end());
    this.#endSent = true;
    this.#finish = callback;
    this.#settle();
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    if (error || !this.#complete) this.below.destroy(error ?? cutShort('before the end of the stream'));
    callback(error);
  }

  /** A client may exit once both directions are done, so whichever ends last waits until the server has it all. */
  #settle(): void {
    const { ended, endConfirmed } = this.#codec;
    const finish = this.#finish;
    if (ended) this.below.resume();
    const unconfirmed = this.#isClient && this.#endSent && !endConfirmed;
    if (ended && !this.#endDelivered && !unconfirmed) {
      this.#endDelivered = true;
      if (!this.#isClient) this.below.write(this.#codec.pulse());
      this.push(null);
    }
    if (ended && this.#endSent && !unconfirmed && !this.#complete) {
      this.#complete = true;
      this.below.end();
    }
    if (unconfirmed && this.#endDelivered) return;
    this.#finish = undefined;
    finish?.();
  }

  #pulse(): void {
    const below = this.below;
    if (below.writable && !below.writableNeedDrain) below.write(this.#codec.pulse());
    // While we are not reading, the other end's pulses wait behind its data.
    this.#missedPulses = below.isPaused() ? 0 : this.#missedPulses + 1;
    // In v1 a finished stream hears nothing more, and its last bytes may be waiting for a slow reader.
    if (this.#missedPulses <= MISSED_PULSES || (this.destroyed && !(below instanceof VirtualConnection))) return;
    const message = `the other end of the tunnel has been silent for ${(MISSED_PULSES * PULSE_MS) / 1000} s`;
    below.destroy(new WayleaveError('TIMEOUT', message, { fault: 'network' }));
  }
}
