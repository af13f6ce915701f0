import { giveBack } from '../../lending.ts';
import { encodeNumbers, violation } from './frames.ts';
import { PathWindow, type Departure } from './path-window.ts';

/** What keeping a frame costs beside its bytes. */
const ENTRY_BYTES = 192;
/** A small frame pins the whole slab of Node's pool that it lies in. Behind a backlog it gets memory of its own. */
const BACKLOG_BYTES = 256 * 1024;

interface Entry {
  frame: Buffer;
  /** The memory that the frame lies in, if that is to be used again. */
  block: Buffer | undefined;
  /** On the present carrier. */
  departure: Departure | undefined;
  later: Entry | undefined;
}

/** The numbered frames that the peer has not acknowledged, and how far the present carrier has got through them. */
export class SendLog {
  path = new PathWindow();
  /** How many frames were ever added, and how many of them have arrived. */
  added = 0;
  acknowledged = 0;
  heldBytes = 0;
  #oldest: Entry | undefined;
  #newest: Entry | undefined;
  #unsent: Entry | undefined;
  #unsentNumber = 0;
  #everSent = 0;
  #mustSayNumber = true;

  get hasUnsent(): boolean {
    return this.#unsent !== undefined;
  }

  get unsentBytes(): number {
    return this.heldBytes - this.path.inFlight;
  }

  add(frame: Buffer, block?: Buffer): void {
    const pinsSlab = frame.length < Buffer.poolSize / 2 && this.heldBytes > BACKLOG_BYTES;
    const entry = {
      frame: pinsSlab ? Buffer.alloc(frame.length, frame) : frame,
      block,
      departure: undefined,
      later: undefined,
    };
    if (this.#newest) this.#newest.later = entry;
    this.#newest = entry;
    this.#oldest ??= entry;
    this.#unsent ??= entry;
    this.added++;
    this.heldBytes += frame.length + ENTRY_BYTES;
  }

  /** For a new carrier: nobody knows how much the old one delivered. */
  rewind(): void {
    for (let entry = this.#oldest; entry; entry = entry.later) entry.departure = undefined;
    this.path = new PathWindow();
    [this.#unsent, this.#unsentNumber, this.#mustSayNumber] = [this.#oldest, this.acknowledged, true];
  }

  /** Moves the next unsent frame to `output`, and gives its size. */
  sendNext(output: Buffer[], now: number): number {
    const entry = this.#unsent;
    if (!entry) return 0;
    if (this.#mustSayNumber) output.push(encodeNumbers('next', 0, [this.#unsentNumber, 6]));
    this.#mustSayNumber = false;
    output.push(entry.frame);
    entry.departure = this.path.sent(entry.frame.length + ENTRY_BYTES, now);
    this.#unsent = entry.later;
    this.#everSent = Math.max(this.#everSent, ++this.#unsentNumber);
    return entry.frame.length;
  }

  acknowledge(count: number, heldMs: number, now: number): void {
    if (count > this.#everSent) throw violation('it acknowledged what was never sent');
    let arrived = 0;
    let departure: Departure | undefined;
    for (let entry = this.#oldest; entry && this.acknowledged < count; entry = this.#oldest = entry.later) {
      const cost = entry.frame.length + ENTRY_BYTES;
      this.acknowledged++;
      this.heldBytes -= cost;
      if (entry.block) giveBack(entry.block);
      if (entry.departure) [arrived, departure] = [arrived + cost, entry.departure];
    }
    if (!this.#oldest) this.#newest = undefined;
    if (departure) this.path.acknowledged(arrived, departure, heldMs, now);
    if (this.#unsentNumber < count)
      [this.#unsent, this.#unsentNumber, this.#mustSayNumber] = [this.#oldest, count, true];
  }
}
