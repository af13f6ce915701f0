import { giveBack, takeBlock, type Lent } from '../../lending.ts';

const SMALL_PAGE_BYTES = 4096;
const PAGE_BYTES = 64 * 1024;

/** What a stalled reader has yet to take, in full pages, so that it holds about as much as it counts. */
export class UnreadBytes {
  readonly #pages: Buffer[] = [];
  /** Of the last page. */
  #filled = 0;

  get isEmpty(): boolean {
    return this.#pages.length === 0;
  }

  add(bytes: Lent): void {
    for (let offset = 0; offset < bytes.length;) {
      let page = this.#pages.at(-1);
      if (!page || this.#filled === page.length) {
        page =
          page || bytes.length > SMALL_PAGE_BYTES ? takeBlock(PAGE_BYTES) : Buffer.allocUnsafeSlow(SMALL_PAGE_BYTES);
        this.#pages.push(page);
        this.#filled = 0;
      }
      const copied = bytes.copy(page, this.#filled, offset);
      offset += copied;
      this.#filled += copied;
    }
  }

  lendOldest(borrow: (bytes: Lent) => void): void {
    const page = this.#pages.shift();
    if (!page) return;
    borrow(this.isEmpty ? page.subarray(0, this.#filled) : page);
    giveBack(page);
  }
}
