import { Duplex } from 'node:stream';
import { toError } from '@wayleave/core';
import { callsOpenedBy, cutShort, PduSplitter, refuseRts, withJoined } from '@wayleave/core/rpch';
import type { Application, Terminal } from '@wayleave/core/rpch';
import type { Connection, Origin } from '@wayleave/net';
import { joinLending, offerLent } from '@wayleave/net/internal';

type Callback = (error?: Error | null) => void;

/**
 * A virtual connection as a stream of RPC PDUs. It emits `open` when both channels are up.
 *
 * The protocol has no half-close and no farewell, so a client counts its calls: `end()` takes effect once all are
 * answered, and a close that leaves one unanswered is an error.
 */
export class VirtualConnection<Machine extends Terminal = Terminal> extends Duplex implements Connection {
  origin: Origin = {};
  readonly machine: Machine;
  /** Takes the place of `data` events while the reader is keeping up, and must keep no view of the runs. */
  onBorrowed: ((runs: readonly Buffer[]) => void) | undefined;
  readonly #countsCalls: boolean;
  readonly #splitter = new PduSplitter({ rpc: (run) => this.#send(run), rts: refuseRts });
  #unanswered = 0;
  #hasRoom = true;
  #waitingWriter: Callback | undefined;
  #ending = false;
  #over = false;

  constructor(side: 'client' | 'server', start: (application: Application) => Machine) {
    super({ allowHalfOpen: true, highWaterMark: 64 * 1024 });
    this.#countsCalls = side === 'client';
    this.on('error', () => {});
    joinLending(this, { borrows: true });
    this.machine = start({
      opened: () => void this.emit('open'),
      deliver: (runs) => this.#deliver(runs),
      writable: () => this.#releaseWriter(),
      closed: (error) => this.#closed(error),
    });
  }

  override _read(): void {
    this.machine.resume();
  }

  override _write(chunk: Buffer, _encoding: string, callback: Callback): void {
    // Failing a write would throw away the part of the last reply that is still unread.
    if (this.#over) return callback(this.readableEnded ? cutShort('by the other end') : null);
    try {
      this.#splitter.push(chunk);
    } catch (error) {
      return callback(toError(error));
    }
    if (this.#hasRoom || this.#over) callback();
    else this.#waitingWriter = callback;
  }

  override _final(callback: Callback): void {
    if (this.#splitter.inMidPdu) return callback(cutShort('in mid-PDU'));
    this.#ending = true;
    this.#endIfAnswered();
    callback();
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.machine.close(error ?? cutShort('before its end'));
    callback(error);
  }

  #send(run: Buffer): void {
    if (this.#countsCalls) this.#unanswered += callsOpenedBy(run);
    this.#hasRoom = this.machine.send(run);
  }

  #deliver(runs: readonly Buffer[]): boolean {
    if (this.#countsCalls) for (const run of runs) this.#unanswered += callsOpenedBy(run);
    this.#endIfAnswered();
    if (this.onBorrowed && this.readableFlowing && this.readableLength === 0) this.onBorrowed(runs);
    else return withJoined(runs, (bytes) => offerLent(this, bytes) || this.push(Buffer.from(bytes)));
    return true;
  }

  #endIfAnswered(): void {
    if (this.#ending && this.#unanswered <= 0) this.machine.end();
  }

  #releaseWriter(): void {
    const writer = this.#waitingWriter;
    this.#hasRoom = true;
    this.#waitingWriter = undefined;
    writer?.();
  }

  #closed(error: Error | undefined): void {
    this.#over = true;
    if (error || this.#unanswered > 0) return void this.destroy(error ?? cutShort('with a call unanswered'));
    this.push(null);
    this.#releaseWriter();
  }
}

/** Gives the connection as it is: `pump` moves a virtual connection at full speed. */
export function forPump(connection: Connection): Connection {
  return connection;
}
