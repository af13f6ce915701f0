import { giveBack, takeBlock } from '../lending.ts';
import { pduLength } from './pdu.ts';

/** Runs of whole RPC PDUs, waiting their turn. Most leave in the step they came in, and are never copied. */
export class PduQueue {
  bytes = 0;
  /** A run without a block is only borrowed. */
  readonly #entries: { run: Buffer; block?: Buffer }[] = [];
  readonly #spent: Buffer[] = [];

  /** The length of the next PDU, or 0. */
  get nextLength(): number {
    const [entry] = this.#entries;
    return entry ? pduLength(entry.run) : 0;
  }

  /** Borrows the run until `keep`. */
  push(run: Buffer): void {
    this.#entries.push({ run });
    this.bytes += run.length;
  }

  /** As many PDUs of the first run as fit in `limit`. They are good until `recycle`. */
  take(limit = Infinity): Buffer | undefined {
    const [entry] = this.#entries;
    if (!entry) return undefined;
    const { run, block } = entry;
    if (run.length <= limit) {
      this.bytes -= run.length;
      this.#entries.shift();
      if (block) this.#spent.push(block);
      return run;
    }
    let end = 0;
    for (let next = pduLength(run); next <= limit; next += pduLength(run, next)) end = next;
    if (end === 0) return undefined;
    entry.run = run.subarray(end);
    this.bytes -= end;
    return run.subarray(0, end);
  }

  takeAll(): Buffer[] {
    const runs: Buffer[] = [];
    for (let run; (run = this.take());) runs.push(run);
    return runs;
  }

  /** Copies what is still only borrowed. */
  keep(): void {
    for (let index = this.#entries.length - 1, entry; (entry = this.#entries[index]) && !entry.block; index--) {
      entry.block = takeBlock(entry.run.length);
      entry.run = entry.block.subarray(0, entry.run.copy(entry.block));
    }
  }

  /** Everything taken so far has been used. */
  recycle(): void {
    for (let block; (block = this.#spent.pop());) giveBack(block);
  }
}
