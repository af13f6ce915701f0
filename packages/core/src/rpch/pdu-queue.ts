import { pduLength } from './pdu.ts';

/** Runs of whole RPC PDUs, waiting their turn. */
export class PduQueue {
  bytes = 0;
  readonly #runs: Buffer[] = [];

  /** The length of the next PDU, or 0. */
  get nextLength(): number {
    const [run] = this.#runs;
    return run ? pduLength(run) : 0;
  }

  push(run: Buffer): void {
    this.#runs.push(run);
    this.bytes += run.length;
  }

  /** As many PDUs of the first run as fit in `limit`. */
  take(limit: number): Buffer | undefined {
    const [run] = this.#runs;
    if (!run) return undefined;
    if (run.length <= limit) {
      this.bytes -= run.length;
      return this.#runs.shift();
    }
    let end = 0;
    for (let next = pduLength(run); next <= limit; next += pduLength(run, next)) end = next;
    if (end === 0) return undefined;
    this.#runs[0] = run.subarray(end);
    this.bytes -= end;
    return run.subarray(0, end);
  }

  /** Everything as one run, since a copy costs less than a second write would. */
  takeAll(): Buffer | undefined {
    const runs = this.#runs.splice(0);
    this.bytes = 0;
    return runs.length > 1 ? Buffer.concat(runs) : runs[0];
  }
}
