const PAGE_BYTES = 4096;

/** What a stalled reader has yet to take. Small pieces share pages, so that it holds about as much as it counts. */
export class UnreadBytes {
  readonly #pieces: Buffer[] = [];
  #page: Buffer | undefined;
  #filled = 0;

  get isEmpty(): boolean {
    return this.#pieces.length === 0 && !this.#page;
  }

  add(piece: Buffer): void {
    for (let offset = 0; offset < piece.length;) {
      if (!this.#page && piece.length - offset >= PAGE_BYTES) return void this.#pieces.push(piece.subarray(offset));
      const copied = piece.copy((this.#page ??= Buffer.allocUnsafeSlow(PAGE_BYTES)), this.#filled, offset);
      offset += copied;
      this.#filled += copied;
      if (this.#filled === PAGE_BYTES) this.#closePage();
    }
  }

  take(): Buffer | undefined {
    if (this.#pieces.length === 0) this.#closePage();
    return this.#pieces.shift();
  }

  #closePage(): void {
    if (this.#page) this.#pieces.push(this.#page.subarray(0, this.#filled));
    [this.#page, this.#filled] = [undefined, 0];
  }
}
