import { Duplex } from 'node:stream';
import { toError, type Clock, type Timer } from '@wayleave/core';
import type { DatagramFraming } from '@wayleave/core/pt';
import type { Connection, Origin } from '../connection.ts';
import { PartialMessage } from '../partial-message.ts';
import { systemClock } from '../system-clock.ts';

/** RFC 4787 asks at least this of a NAT, so applications expect it. */
export const DEFAULT_UDP_IDLE_TIMEOUT_MS = 120_000;
const MAX_QUEUED_BYTES = 256 * 1024;
/** Each one costs memory of its own, however small it is. */
const MIN_COST_BYTES = 64;

export interface FlowTimeouts {
  /** A UDP flow ends after this long without a datagram either way. The default is two minutes; 0 never ends it. */
  udpIdleTimeoutMs?: number | undefined;
}

interface FlowOptions extends FlowTimeouts {
  framing: DatagramFraming;
  clock?: Clock | undefined;
  origin: Origin;
  /** Calls back when the datagram has left, or is lost. */
  send(datagram: Buffer, done: () => void): void;
}

/** One UDP peer as a connection, so that it can be pumped like any other: its datagrams are read and written framed. */
export class DatagramFlow extends Duplex implements Connection {
  origin: Origin;
  /** The stream that it is pumped to. What waits there counts as queued, and nothing waits for a lost carrier. */
  onward: (Connection & { hasCarrier?: boolean }) | undefined;
  readonly #options: FlowOptions;
  readonly #clock: Clock;
  #partial = new PartialMessage();
  #queuedCost = 0;
  #lastActive: number;
  #idleCheck: Timer | undefined;
  #over = false;

  constructor(options: FlowOptions) {
    super({ allowHalfOpen: true });
    this.origin = options.origin;
    this.#options = options;
    this.#clock = options.clock ?? systemClock;
    this.#lastActive = this.#clock.now();
    this.on('error', () => {});
    this.#endWhenIdle();
  }

  /** It takes no more datagrams, and the peer's next one needs a new flow. */
  get isOver(): boolean {
    return this.#over;
  }

  /** Queues a datagram from the peer. False if it is dropped: the queue is full, or nothing can carry it. */
  offer(datagram: Buffer): boolean {
    if (this.onward?.hasCarrier === false) return false;
    const framed = this.#options.framing.encode(datagram);
    if (this.readableLength === 0 && !this.onward?.writableLength) this.#queuedCost = 0;
    const cost = Math.max(datagram.length, MIN_COST_BYTES);
    if (!framed || this.#over || this.#queuedCost + cost > MAX_QUEUED_BYTES) return false;
    this.#queuedCost += cost;
    this.#lastActive = this.#clock.now();
    this.push(framed);
    return true;
  }

  /** Ends the flow after what is queued. */
  finish(): void {
    if (!this.#over) this.push(null);
    this.#over = true;
  }

  override _read(): void {
    if (!this.onward?.writableLength) this.#queuedCost = this.readableLength;
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, callback: (error?: Error) => void): void {
    let rest = this.#partial.append(chunk);
    let unsent = 1;
    const sent = (): void => {
      if (--unsent === 0) callback();
    };
    try {
      for (let parsed; (parsed = this.#options.framing.parse(rest)); rest = rest.subarray(parsed.length)) {
        unsent++;
        this.#options.send(parsed.value, sent);
      }
    } catch (error) {
      return callback(toError(error));
    }
    if (rest.length < this.#partial.length) this.#partial = new PartialMessage(rest);
    this.#lastActive = this.#clock.now();
    sent();
  }

  // UDP has no half-close.
  override _final(callback: () => void): void {
    this.finish();
    callback();
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.#over = true;
    this.#idleCheck?.cancel();
    callback(error);
  }

  #endWhenIdle(): void {
    const { udpIdleTimeoutMs = DEFAULT_UDP_IDLE_TIMEOUT_MS } = this.#options;
    const leftMs = this.#lastActive + udpIdleTimeoutMs - this.#clock.now();
    if (leftMs > 0) this.#idleCheck = this.#clock.after(leftMs, () => this.#endWhenIdle());
    else if (udpIdleTimeoutMs > 0) this.finish();
  }
}
