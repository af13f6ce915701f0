import { Duplex } from 'node:stream';
import { WayleaveError } from '@wayleave/core';
import { encodeEnd, RELAY_DATA_LENGTH, RelayCommand, StreamWindow } from '@wayleave/core/tor';
import type { End, RelayMessage } from '@wayleave/core/tor';
import type { FlowSignal } from '@wayleave/core/tor/internal';
import type { Connection, Origin } from '@wayleave/net';
import { Backlog, BUFFER_OVERHEAD, type MemoryBudget } from '../link/memory-budget.ts';
import type { FlowControl, StreamFlow } from './flow-control.ts';

export const NO_DATA = Buffer.alloc(0);

/** As much as can be on its way when END crosses it, and be lost unseen. More than that is an error. */
const MAX_LATE_BYTES = new StreamWindow().room * RELAY_DATA_LENGTH;

type Callback = (error?: Error | null) => void;

/** The end of a circuit, as its streams see it. */
export interface StreamCarrier {
  readonly budget: MemoryBudget;
  readonly flowControl: FlowControl;
  /** True once both ends are known to be ours. */
  readonly isGreeted: boolean;
  send(...messages: RelayMessage[]): void;
  /** The stream has data to send. */
  wake(stream: TorStream): void;
  forget(stream: TorStream): void;
  shed(): void;
}

/** What both ends of a stream do alike: data and its flow. How a stream opens and closes is up to each. */
export abstract class TorStream extends Duplex implements Connection {
  origin: Origin = {};
  readonly id: number;
  readonly flow: StreamFlow;
  /** The rest of the current write. */
  unsent: Buffer = NO_DATA;
  protected readonly carrier: StreamCarrier;
  /** True once the stream is off the circuit: END has been sent or has come. */
  protected detached = false;
  /** True once no more data will come. */
  protected inputEnded = false;
  readonly #unread: Backlog;
  readonly #blocked: Backlog;
  #onSent: Callback | undefined;
  #lateBytes = 0;

  constructor(id: number, carrier: StreamCarrier) {
    // With no read-ahead, `_read` means that the consumer has taken everything: the moment for a SENDME or XON.
    super({ allowHalfOpen: true, readableHighWaterMark: 0, writableHighWaterMark: 64 * 1024 });
    this.id = id;
    this.carrier = carrier;
    this.flow = carrier.flowControl.forStream(() => carrier.wake(this));
    if (carrier.isGreeted) this.flow.widen?.();
    const shed = (): void => {
      if (!this.detached) carrier.shed();
      this.destroy(new WayleaveError('TOR_RESOURCE_LIMIT', 'memory is short', { fault: 'local' }));
    };
    this.#unread = new Backlog(shed);
    this.#blocked = new Backlog(shed);
    this.on('error', () => {});
  }

  /** END, or a half-close. */
  abstract receiveEnd(end: End): void;
  abstract receiveFin(): void;

  /** What END says when this side breaks the stream. */
  protected abstract endFor(error: Error | null): End;

  /** Takes a copy of the data of any number of cells. */
  receiveData(data: Buffer): void {
    if (this.inputEnded || data.length === 0) return this.#acknowledgeIfRead();
    this.carrier.budget.charge(this.#unread, data.length + BUFFER_OVERHEAD);
    // Not from Node's pool, where a few bytes could keep thousands alive.
    const copy = Buffer.allocUnsafeSlow(data.length);
    copy.set(data);
    if (!this.destroyed) this.push(copy);
    this.#signal(this.flow.waiting?.(this.readableLength));
  }

  /** The carrier has packaged that much of `unsent`. */
  sent(length: number): void {
    this.unsent = this.unsent.subarray(length);
    if (this.unsent.length === 0) this.#finishWrite();
  }

  /** The circuit is gone. */
  broken(error: Error): void {
    this.detach();
    this.destroy(error);
  }

  override _read(): void {
    this.carrier.budget.release(this.#unread);
    this.#acknowledgeIfRead();
  }

  override _write(chunk: Buffer, _encoding: string, callback: Callback): void {
    if (this.detached) return this.#discard(chunk, callback);
    if (chunk.length === 0) return callback();
    this.unsent = chunk;
    this.#onSent = callback;
    this.carrier.budget.charge(this.#blocked, chunk.length);
    this.carrier.wake(this);
  }

  override _writev(chunks: { chunk: Buffer }[], callback: Callback): void {
    this._write(Buffer.concat(chunks.map(({ chunk }) => chunk)), '', callback);
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.sendEnd(this.endFor(error));
    this.carrier.budget.release(this.#unread);
    callback(error);
  }

  protected sendEnd(end: End): void {
    if (this.detached) return;
    this.carrier.send({ command: RelayCommand.end, streamId: this.id, data: encodeEnd(end) });
    this.detach();
  }

  protected detach(): void {
    if (this.detached) return;
    this.detached = true;
    this.unsent = NO_DATA;
    this.flow.close?.();
    this.carrier.forget(this);
    this.carrier.budget.release(this.#blocked);
    // Later, since the stream may be about to be destroyed, and the write must then fail.
    if (this.#onSent) process.nextTick(() => this.#finishWrite(this.destroyed ? (this.errored ?? closed()) : null));
  }

  protected endInput(): void {
    if (!this.inputEnded) this.push(null);
    this.inputEnded = true;
  }

  #finishWrite(error?: Error | null): void {
    const callback = this.#onSent;
    this.#onSent = undefined;
    this.carrier.budget.release(this.#blocked);
    callback?.(error);
  }

  #acknowledgeIfRead(): void {
    if (this.#unread.bytes === 0) this.#signal(this.flow.drained());
  }

  #signal(signals: FlowSignal[] | undefined): void {
    if (signals?.length && !this.detached)
      this.carrier.send(...signals.map((each) => ({ ...each, streamId: this.id })));
  }

  /** The other end has closed for good. What it sent is delivered before the writer hears of that. */
  #discard(chunk: Buffer, callback: Callback): void {
    this.#lateBytes += chunk.length;
    if (this.#lateBytes <= MAX_LATE_BYTES) return callback();
    if (this.readableEnded) return callback(closed());
    this.once('end', () => callback(closed()));
  }
}

function closed(): WayleaveError {
  return new WayleaveError('EPIPE', 'the other end has closed the stream', { fault: 'peer' });
}
