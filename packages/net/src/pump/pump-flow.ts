import type { Lent } from '@wayleave/core/internal';
import type { Connection } from '../connection.ts';
import { lendReads, spliceFlow, writeLent, type SplicedFlow } from '../fast/index.ts';

export interface FlowOwner {
  readonly traffic: { received: number; sent: number };
  halfClosed(): void;
}

/** One direction of a pump: chunk by chunk, unless the fast path has a better way. */
export class Flow implements SplicedFlow {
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

  start(): void {
    const from = this.#from;
    if (from.readableEnded) return this.passEnd();
    // Whoever else listens must go on seeing the bytes.
    if (from.listenerCount('data') === 0) {
      if (spliceFlow(from, this.#to, this)) return;
      lendReads(from, (lent) => this.#passLent(lent));
    }
    from.on('data', (chunk: Buffer) => this.#pass(chunk));
    this.#to.on('drain', () => from.resume());
    from.on('end', () => this.passEnd()).resume();
  }

  count(bytes: number): void {
    this.#owner.traffic[this.#counter] += bytes;
  }

  passEnd(): void {
    this.#owner.halfClosed();
    this.#to.end();
  }

  #pass(chunk: Buffer): void {
    this.count(chunk.length);
    if (!this.#to.write(chunk)) this.#from.pause();
  }

  #passLent(lent: Lent): void {
    this.count(lent.length);
    if (!writeLent(this.#to, lent)) this.#from.pause();
  }
}
