/** One direction of a simulated connection. Nothing moves until the scheduler calls `step`. */
export class Pipe {
  chunks = [];
  bytes = 0;
  paused = false;
  congested = false;
  /** `true` for a clean end, or an error. */
  end;
  done = false;
  reader;
  writer;
  onWrite = (_bytes) => {};

  constructor(weight) {
    this.weight = weight;
  }

  get ready() {
    if (!this.reader || this.done) return false;
    return this.end instanceof Error || (this.chunks.length > 0 ? !this.paused : this.end === true);
  }

  write(bytes) {
    this.onWrite(bytes);
    this.chunks.push(bytes);
    this.bytes += bytes.length;
    this.congested ||= this.bytes > 100_000;
    return !this.congested;
  }

  step(limit) {
    if (this.end instanceof Error || this.chunks.length === 0) {
      this.done = true;
      return this.reader.closed(this.end === true ? undefined : this.end);
    }
    const read = [];
    for (let left = limit; left > 0 && this.chunks.length > 0; left -= read.at(-1).length) {
      const chunk = this.chunks.shift();
      if (chunk.length > left) this.chunks.unshift(chunk.subarray(left));
      read.push(chunk.subarray(0, left));
    }
    const bytes = Buffer.concat(read);
    this.bytes -= bytes.length;
    this.reader.data(bytes);
    // It was only lent.
    bytes.fill(0xee);
    if (!this.congested || this.bytes > 0) return undefined;
    this.congested = false;
    return this.writer?.drained();
  }
}

export function wireOf(outgoing, incoming) {
  return {
    listen: (events) => (incoming.reader = outgoing.writer = events),
    write: (parts) => parts.map((part) => outgoing.write(Buffer.from(part))).at(-1),
    pause: () => (incoming.paused = true),
    resume: () => (incoming.paused = false),
    close() {
      outgoing.end ??= true;
      incoming.paused = false;
    },
    abort: (error) => (outgoing.end = error),
  };
}
