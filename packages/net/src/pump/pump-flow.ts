import { WayleaveError } from '@wayleave/core';
import type { FlowObserver, Splice } from '@wayleave/splice';
import type { Connection } from '../connection.ts';
import {
  descriptorOf,
  hasSeenEnd,
  markEnded,
  markShutDown,
  SharedReader,
  stopReading,
} from '../fast/socket-internals.ts';
import { isPlainSocket, lendingOf, writeBorrowed, writesAtOnce, type PlainSocket } from '../socket.ts';

export interface FlowOwner {
  readonly traffic: { received: number; sent: number };
  halfClosed(): void;
}

/**
 * One direction of a pump. Between two plain sockets the kernel moves the bytes. Failing that, a plain socket is read
 * into the shared buffer. Anything else goes chunk by chunk. A failure breaks the connection it happened on.
 */
export class Flow implements FlowObserver {
  readonly #from: Connection;
  readonly #to: Connection;
  readonly #owner: FlowOwner;
  readonly #counter: 'received' | 'sent';

  constructor(from: Connection, to: Connection, owner: FlowOwner, counter: 'received' | 'sent') {
    this.#from = from;
    this.#to = to;
    this.#owner = owner;
    this.#counter = counter;
  }

  start(splice: Splice | undefined): void {
    const from = this.#from;
    const to = this.#to;
    if (from.readableEnded) return this.#passEnd();
    // Whoever else listens must go on seeing the bytes.
    if (!isPlainSocket(from) || hasSeenEnd(from) || from.listenerCount('data') > 0) return this.#stream();
    if (splice && isPlainSocket(to)) this.#splice(from, to, splice);
    else if (from.bypass.readsShared) this.#stream();
    else this.#copy(from);
  }

  moved(bytes: number): void {
    this.#owner.traffic[this.#counter] += bytes;
    (this.#from as PlainSocket).bypass.read += bytes;
    (this.#to as PlainSocket).bypass.written += bytes;
  }

  ended(): void {
    markShutDown(this.#to as PlainSocket);
    this.#passEnd();
    markEnded(this.#from as PlainSocket);
  }

  failed(code: string, during: 'read' | 'write'): void {
    const side = during === 'read' ? this.#from : this.#to;
    side.destroy(new WayleaveError(code, `${during} ${code}`, { fault: 'network' }));
  }

  #stream(): void {
    const from = this.#from;
    const lending = lendingOf(from);
    // One layer's bytes may lie in the very memory that another works in, so that one has to say it can take them.
    if (lending && from.listenerCount('data') === 0) {
      const borrows = lendingOf(this.#to)?.fromLayers ?? false;
      lending.sink = (borrowed) => this.#writeBorrowed(borrowed, borrows);
    }
    from.on('data', (chunk: Buffer) => this.#write(chunk) || from.pause());
    this.#to.on('drain', () => from.resume());
    from.on('end', () => this.#passEnd()).resume();
  }

  #copy(from: PlainSocket): void {
    const to = this.#to;
    const borrows = lendingOf(to)?.borrows ?? false;
    const reader = new SharedReader(from, (borrowed) => {
      if (!this.#writeBorrowed(borrowed, borrows)) reader.pause();
    });
    to.on('drain', () => reader.resume());
    this.#passBuffered();
    from.on('end', () => this.#passEnd()).resume();
    reader.resume();
  }

  #splice(from: PlainSocket, to: PlainSocket, splice: Splice): void {
    const carry = (): void => {
      if (from.destroyed || to.destroyed) return;
      const source = descriptorOf(from);
      from.bypass.stopOutflow = to.bypass.stopInflow = () => {
        from.bypass.stopOutflow = to.bypass.stopInflow = undefined;
        splice.stop(source);
      };
      splice.carry(source, descriptorOf(to), this);
    };
    stopReading(from);
    this.#passBuffered();
    // The kernel must not overtake what Node has yet to write.
    if (to.writableLength === 0) carry();
    else to.write('', carry);
  }

  #passBuffered(): void {
    const from = this.#from;
    while (from.readableLength > 0) this.#write(from.read() as Buffer);
  }

  #write(chunk: Buffer): boolean {
    this.#owner.traffic[this.#counter] += chunk.length;
    return this.#to.write(chunk);
  }

  #writeBorrowed(borrowed: Buffer, toBorrower: boolean): boolean {
    if (toBorrower && writesAtOnce(this.#to)) return this.#write(borrowed) || this.#to.writableLength === 0;
    this.#owner.traffic[this.#counter] += borrowed.length;
    return writeBorrowed(this.#to, borrowed);
  }

  #passEnd(): void {
    this.#owner.halfClosed();
    this.#to.end();
  }
}
