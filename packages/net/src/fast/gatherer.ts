import { giveBack, takeBlock, type Lent } from '@wayleave/core/internal';

/** TLS hands over its bytes in pieces of this size at most. */
export const RECORD_BYTES = 16 * 1024;
const BATCH_BYTES = 256 * 1024;

/** A socket's pieces come in a row. So when another's begin this one is done, and many senders need no more blocks than one. */
let latest: Gatherer | undefined;

function giveTurnTo(next: Gatherer | undefined): void {
  const earlier = latest;
  latest = next;
  if (earlier !== next) earlier?.flush();
}

/** Gathers the TLS records that come in one turn of the event loop, so that passing them on takes one system call. */
export class Gatherer {
  readonly #pass: (lent: Lent) => void;
  #block: Buffer | undefined;
  #length = 0;

  constructor(pass: (lent: Lent) => void) {
    this.#pass = pass;
  }

  /** A record is copied before anything is passed on, since that may start a read into the memory it lies in. */
  add(record: Lent, moreIsComing: boolean): void {
    this.#block ??= takeBlock(moreIsComing ? BATCH_BYTES + RECORD_BYTES : record.length);
    this.#block.set(record, this.#length);
    this.#length += record.length;
    if (!moreIsComing || this.#length > BATCH_BYTES) return this.flush();
    if (!latest) setImmediate(giveTurnTo, undefined);
    giveTurnTo(this);
  }

  flush(): void {
    const [block, length] = [this.#block, this.#length];
    if (!block) return;
    [this.#block, this.#length] = [undefined, 0];
    this.#pass(block.subarray(0, length));
    giveBack(block);
  }
}
