/** OpenSSL 3 no longer offers RC4. NTLM needs it for its session key, its signatures and sealing. */
export class Rc4 {
  readonly #state = Uint8Array.from({ length: 256 }, (_, index) => index);
  #i = 0;
  #j = 0;

  constructor(key: Buffer) {
    for (let i = 0, j = 0; i < 256; i++) this.#swap(i, (j = (j + this.#at(i) + key.readUInt8(i % key.length)) & 0xff));
  }

  /** In place. The key stream goes on from one call to the next. */
  crypt(data: Buffer): Buffer {
    for (let index = 0; index < data.length; index++) {
      this.#i = (this.#i + 1) & 0xff;
      this.#j = (this.#j + this.#at(this.#i)) & 0xff;
      data[index] = (data[index] ?? 0) ^ this.#at(this.#swap(this.#i, this.#j));
    }
    return data;
  }

  #at(index: number): number {
    return this.#state[index] ?? 0;
  }

  #swap(a: number, b: number): number {
    const first = this.#at(a);
    const second = this.#at(b);
    this.#state[a] = second;
    this.#state[b] = first;
    return (first + second) & 0xff;
  }
}
