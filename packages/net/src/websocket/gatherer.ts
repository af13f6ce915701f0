/** TLS hands over its bytes in pieces of this size at most. */
const RECORD_BYTES = 16 * 1024;
const BATCH_BYTES = 256 * 1024;
const MAX_SPARE_BUFFERS = 4;

const spares: Buffer[] = [];
/** A socket's pieces come in a row. So when another's begin this one is done, and many senders need no more buffers than one. */
let latest: Gatherer | undefined;

function giveTurnTo(next: Gatherer | undefined): void {
  const earlier = latest;
  latest = next;
  if (earlier !== next) earlier?.flush();
}

/** Gathers small pieces that come in one turn of the event loop, so that passing them on takes one system call. */
export class Gatherer {
  readonly #pass: (borrowed: Buffer) => void;
  #buffer: Buffer | undefined;
  #length = 0;

  constructor(pass: (borrowed: Buffer) => void) {
    this.#pass = pass;
  }

  /** A piece is copied before anything is passed on, since that may start a read into the memory it lies in. */
  add(borrowed: Buffer, moreIsComing: boolean): void {
    if (borrowed.length > BATCH_BYTES) this.flush();
    if (!this.#buffer && (!moreIsComing || borrowed.length > RECORD_BYTES)) return this.#pass(borrowed);
    this.#buffer ??= spares.pop() ?? Buffer.allocUnsafeSlow(2 * BATCH_BYTES);
    this.#buffer.set(borrowed, this.#length);
    this.#length += borrowed.length;
    if (!moreIsComing || this.#length >= BATCH_BYTES) return this.flush();
    if (!latest) setImmediate(giveTurnTo, undefined);
    giveTurnTo(this);
  }

  flush(): void {
    const [buffer, length] = [this.#buffer, this.#length];
    if (!buffer) return;
    [this.#buffer, this.#length] = [undefined, 0];
    this.#pass(buffer.subarray(0, length));
    if (spares.length < MAX_SPARE_BUFFERS) spares.push(buffer);
  }
}
