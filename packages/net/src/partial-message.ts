/** The bytes of a message that is still arriving. However finely it is split, each byte is copied about twice. */
export class PartialMessage {
  #space: Buffer;
  #length: number;

  constructor(start: Buffer = Buffer.alloc(0)) {
    this.#space = start;
    this.#length = start.length;
  }

  get length(): number {
    return this.#length;
  }

  /** Gives all the bytes so far. They are never overwritten. */
  append(chunk: Buffer): Buffer {
    const kept = this.#length;
    this.#length += chunk.length;
    if (kept === 0) return (this.#space = chunk);
    if (this.#length > this.#space.length) {
      const space = Buffer.allocUnsafe(Math.max(this.#length, 2 * kept));
      this.#space.copy(space, 0, 0, kept);
      this.#space = space;
    }
    chunk.copy(this.#space, kept);
    return this.#space.subarray(0, this.#length);
  }
}
