import { WayleaveError, type Clock } from '@wayleave/core';
import { EndReason, type End } from '@wayleave/core/tor';
import { Linger } from '@wayleave/net/internal';
import { notice } from '../circuit/extensions.ts';
import { streamEnded } from '../circuit/reasons.ts';
import { TorStream, type StreamCarrier } from '../circuit/stream.ts';

export interface StreamSettings {
  clock: Clock;
  halfCloseTimeoutMs: number;
}

/**
 * The client's end of a stream. END would close both directions, so a half-close is never sent as one: our own exit
 * gets a notice in its place, and with any other the stream just stays open for the reply.
 */
export class ClientStream extends TorStream {
  /** Rejects if the stream ends first. */
  readonly connected: Promise<void>;
  readonly #settings: StreamSettings;
  #onConnected: (() => void) | undefined;
  #finSent = false;
  /** Completes `end()`, once the exit has confirmed that it has everything. */
  #onConfirmed: (() => void) | undefined;
  #linger: Linger | undefined;

  constructor(id: number, carrier: StreamCarrier, settings: StreamSettings) {
    super(id, carrier);
    this.#settings = settings;
    this.connected = new Promise((resolve, reject) => {
      this.#onConnected = resolve;
      this.once('close', () => this.#onConnected && reject(this.errored ?? streamEnded({ reason: EndReason.misc })));
    });
    this.connected.catch(() => {});
  }

  receiveConnected(): void {
    this.#onConnected?.();
    this.#onConnected = undefined;
  }

  override receiveData(data: Buffer): void {
    this.#linger?.heard();
    super.receiveData(data);
  }

  receiveFin(): void {
    // If it crossed ours, the end waits for END: a process that left now could lose what the relays still hold.
    if (!this.#finSent) this.endInput();
  }

  receiveEnd(end: End): void {
    if (end.reason !== EndReason.done || this.#onConnected) return this.broken(streamEnded(end));
    this.detach();
    this.#linger?.cancel();
    this.endInput();
    this.#onConfirmed?.();
  }

  override _final(callback: () => void): void {
    // Whether the exit is ours is known by the time it has connected.
    if (this.#onConnected) return void this.connected.then(() => this._final(callback), callback);
    if (this.detached) return callback();
    if (!this.carrier.isGreeted) {
      this.#awaitReply();
      return callback();
    }
    this.#finSent = true;
    this.carrier.send(notice('fin', this.id));
    if (this.inputEnded) this.#onConfirmed = callback;
    else callback();
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.#linger?.cancel();
    super._destroy(error, callback);
  }

  /** A client gives no reason but MISC (6.3), except to our own exit, which tells a close from a break. */
  protected endFor(error: Error | null): End {
    const clean = !error && this.carrier.isGreeted && this.writableLength === 0;
    return { reason: clean ? EndReason.done : EndReason.misc };
  }

  /** A service that waits for the end of its input would otherwise wait for ever. */
  #awaitReply(): void {
    const { clock, halfCloseTimeoutMs } = this.#settings;
    if (halfCloseTimeoutMs === 0) return;
    const isBusy = (): boolean => this.readableLength > 0;
    this.#linger = new Linger(clock);
    this.#linger.start(halfCloseTimeoutMs, isBusy, () => {
      const message = `this exit cannot pass a half-close on, and the service was silent for ${halfCloseTimeoutMs / 1000} s`;
      const hint = 'keep the sending side open until the reply is in, or use wayleave tor-link as the exit';
      this.destroy(new WayleaveError('TOR_NO_HALF_CLOSE', message, { fault: 'network', hint }));
    });
  }
}
