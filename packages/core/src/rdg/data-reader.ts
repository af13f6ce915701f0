import { DATA_HEADER_BYTES, HEADER_BYTES, malformed, packetLength, PacketType } from './packets.ts';

const CLOSE_ANSWER = PacketType.close + 1;

/** Reads the packets of an open channel, in any split. It holds back nothing but a header. */
export class DataReader {
  /** Set by a close packet or its answer, after which nothing is read. */
  closed: 'asked' | 'answered' | undefined;
  keepAlives = 0;
  readonly #header = Buffer.alloc(DATA_HEADER_BYTES);
  #filled = 0;
  #dataLeft = 0;
  #skipLeft = 0;

  get inMidPacket(): boolean {
    return this.#filled + this.#dataLeft > 0;
  }

  /** Gives views of the data in one read. */
  read(chunk: Buffer): Buffer[] {
    const data: Buffer[] = [];
    for (let at = 0; at < chunk.length && !this.closed;) {
      if (this.#dataLeft > 0) {
        const part = chunk.subarray(at, at + this.#dataLeft);
        data.push(part);
        this.#dataLeft -= part.length;
        at += part.length;
      } else if (this.#skipLeft > 0) {
        const skipped = Math.min(this.#skipLeft, chunk.length - at);
        this.#skipLeft -= skipped;
        at += skipped;
      } else {
        this.#header[this.#filled++] = chunk[at++] ?? 0;
        if (this.#filled >= HEADER_BYTES) this.#readHeader();
      }
    }
    return data;
  }

  #readHeader(): void {
    const type = this.#header.readUInt16LE(0);
    const length = packetLength(this.#header, 0);
    if (type === PacketType.data) {
      if (this.#filled < DATA_HEADER_BYTES) return;
      this.#dataLeft = this.#header.readUInt16LE(HEADER_BYTES);
    } else if (type === PacketType.close || type === CLOSE_ANSWER) {
      this.closed = type === PacketType.close ? 'asked' : 'answered';
    } else if (type === PacketType.keepAlive) {
      this.keepAlives++;
    } else {
      throw malformed(`a gateway packet of type ${type} came on an open channel`);
    }
    this.#skipLeft = length - this.#filled - this.#dataLeft;
    this.#filled = 0;
    if (this.#skipLeft < 0) throw malformed('a data packet is shorter than its data');
  }
}
