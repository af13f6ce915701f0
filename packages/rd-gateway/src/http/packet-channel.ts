import { every, WayleaveError, type Clock, type Timer } from '@wayleave/core';
import { answers, dataPackets, DataReader, encodeClose, Farewell, KEEP_ALIVE } from '@wayleave/core/rdg/internal';
import { statusOf } from '@wayleave/core/rdg/internal';
import { withJoined } from '@wayleave/core/rpch';
import { closeWith, LayeredConnection, type Connection } from '@wayleave/net';

/** Under the 60 s after which nginx and common load balancers cut a silent connection. */
const KEEP_ALIVE_MS = 25_000;
/**
 * FreeRDP 2.11 waits for our next packet before it looks at its keyboard, so on a still screen it would hold keystrokes
 * back. It answers each keep-alive, and gets the next one this soon after.
 */
const NUDGE_MS = 40;
/** A slow client may be far behind when its desktop closes, and what it sends to a closed socket resets the rest. */
const CATCH_UP_MS = 30_000;

type Callback = (error?: Error | null) => void;

/**
 * An open channel as a stream of RDP bytes. Whichever side closes it, both directions end. It emits
 * `over` as soon as that is known, which may be long before its last bytes are read.
 */
export class PacketChannel extends LayeredConnection {
  readonly #reader = new DataReader();
  readonly #socket: Connection;
  readonly #clock: Clock;
  readonly #keepAlive: Timer;
  readonly #nudges: boolean;
  #nudge: Timer | undefined;
  #saidLast = false;

  /** `socket` is the connection on which the carrier sends. */
  constructor(carrier: Connection, socket: Connection, clock: Clock, nudges: boolean) {
    super(carrier, { borrows: true });
    this.#socket = socket;
    this.#clock = clock;
    this.#keepAlive = every(clock, KEEP_ALIVE_MS, () => {
      // A carrier that is not being read keeps its end to itself.
      if (!carrier.writable || !socket.writable) this.emit('over');
      else if (carrier.writableLength === 0) carrier.write(KEEP_ALIVE);
    });
    this.#nudges = nudges;
    this.#nudgeSoon();
  }

  protected receive(chunk: Buffer): void {
    if (this.#reader.closed || this.#saidLast) return;
    const { keepAlives } = this.#reader;
    const data = this.#reader.read(chunk);
    if (this.#reader.keepAlives > keepAlives) this.#nudgeSoon();
    if (data.length > 0) withJoined(data, (bytes) => this.deliverBorrowed(bytes));
    if (this.#reader.closed) this.#finish(this.#reader.closed === 'asked' ? answers.close() : undefined);
  }

  protected override receiveEnd(): void {
    if (this.#reader.inMidPacket && !this.#saidLast) {
      throw new WayleaveError('CONNECTION_CUT', 'the client left in mid-packet', { fault: 'network' });
    }
    this.#finish(undefined);
  }

  protected override receiveBreak(error: Error): void {
    if (!this.#saidLast) this.destroy(error);
  }

  override _write(chunk: Buffer, _encoding: string, callback: Callback): void {
    if (this.#saidLast) callback();
    else withJoined(dataPackets(chunk), (packets) => this.sendBorrowed(packets, callback));
  }

  override _final(callback: Callback): void {
    this.#finish(encodeClose(Farewell.byDesktop), CATCH_UP_MS);
    callback();
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.#sayLast(encodeClose(statusOf(error, Farewell.byDesktop)));
    callback(error);
  }

  #nudgeSoon(): void {
    if (!this.#nudges || this.#nudge) return;
    this.#nudge = this.#clock.after(NUDGE_MS, () => {
      this.#nudge = undefined;
      if (this.below.writableLength > 0) this.#nudgeSoon();
      else if (this.below.writable) this.below.write(KEEP_ALIVE);
    });
  }

  #finish(last: Buffer | undefined, lingerMs?: number): void {
    if (this.#saidLast) return;
    this.#sayLast(last, lingerMs);
    this.push(null);
    this.emit('over');
  }

  /** FreeRDP goes on running after a close packet and a WebSocket's Close, so the socket is ended behind them. */
  #sayLast(last: Buffer | undefined, lingerMs?: number): void {
    if (this.#saidLast) return;
    this.#saidLast = true;
    this.#keepAlive.cancel();
    this.#nudge?.cancel();
    const hangUp = (): unknown => this.#socket.writable && this.#socket.end();
    if (last && this.below.writable) this.below.write(last, () => setImmediate(hangUp));
    void closeWith(this.below, undefined, this.#clock, lingerMs);
  }
}
