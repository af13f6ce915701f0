import { WayleaveError, type Clock } from '@wayleave/core';
import { cutShort, withJoined, type Wire, type WireEvents } from '@wayleave/core/rpch';
import { resetIfKilled, useLargeReads, writeBorrowed, type Connection } from '@wayleave/net';

const CONGESTED_BYTES = 256 * 1024;
/** RPC PDUs stop at congestion, so only a flood of RTS PDUs at a peer that does not read gets this far. */
const MAX_UNSENT_BYTES = 4 * 1024 * 1024;
const LINGER_MS = 30_000;

/** Lets a state machine use a connection. It takes writes from birth, so the connection may still be being dialled. */
export class ConnectionWire implements Wire {
  readonly #clock: Clock;
  readonly #dialling = new AbortController();
  #connection: Connection | undefined;
  #events: WireEvents | undefined;
  #early: Buffer[] = [];
  #reading = false;
  #paused = false;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** For a connection whose next bytes, both ways, are PDUs. */
  static over(connection: Connection, clock: Clock): Wire {
    const wire = new ConnectionWire(clock);
    wire.startWriting(connection);
    wire.#reading = true;
    return wire;
  }

  /** Aborted when the wire is closed before it has a connection. */
  get signal(): AbortSignal {
    return this.#dialling.signal;
  }

  startWriting(connection: Connection): void {
    if (this.signal.aborted) return void connection.destroy();
    // A channel that closes between two PDUs has ended cleanly, as far as the protocol can tell.
    resetIfKilled(connection);
    this.#connection = connection.on('drain', () => this.#events?.drained());
    if (this.#early.length > 0) this.write(this.#early.splice(0));
  }

  startReading(): void {
    const connection = this.#connection;
    const events = this.#events;
    this.#reading = true;
    if (!connection || !events) return;
    const onEnd = (): void => events.closed();
    const onClose = (): void => {
      if (!connection.readableEnded || connection.errored) events.closed(connection.errored ?? cutShort('abruptly'));
    };
    if (connection.readableEnded) process.nextTick(onEnd);
    if (connection.closed) process.nextTick(onClose);
    const onData = (chunk: Buffer): void => events.data(chunk);
    useLargeReads(connection, onData);
    connection.on('data', onData).on('end', onEnd).on('close', onClose);
    if (this.#paused) connection.pause();
    else connection.resume();
  }

  /** Tells the state machine of an end that came before `startReading`. */
  lost(error?: Error): void {
    this.#events?.closed(error);
  }

  listen(events: WireEvents): void {
    this.#events = events;
    if (this.#reading) this.startReading();
  }

  write(parts: readonly Buffer[]): boolean {
    const connection = this.#connection;
    if (!connection) return this.#early.push(Buffer.concat(parts)) > 0;
    if (withJoined(parts, (bytes) => writeBorrowed(connection, bytes))) return true;
    if (connection.writableLength > MAX_UNSENT_BYTES) {
      connection.destroy(new WayleaveError('RPCH_BACKLOG', 'the other end has stopped reading', { fault: 'peer' }));
    }
    return connection.writableLength < CONGESTED_BYTES;
  }

  pause(): void {
    this.#paused = true;
    if (this.#reading) this.#connection?.pause();
  }

  resume(): void {
    this.#paused = false;
    if (this.#reading) this.#connection?.resume();
  }

  close(): void {
    const connection = this.#connection;
    if (!connection) return this.#dialling.abort();
    if (connection.destroyed) return;
    // Closing on unread bytes would send a reset, which can overtake our last ones.
    const linger = this.#clock.after(LINGER_MS, () => connection.destroy(cutShort('while the other end lingered')));
    connection.once('close', () => linger.cancel());
    resetIfKilled(connection, false);
    connection.end();
    this.#paused = false;
    connection.resume();
  }

  abort(error: Error): void {
    if (this.#connection) this.#connection.destroy(error);
    else this.#dialling.abort(error);
  }
}
