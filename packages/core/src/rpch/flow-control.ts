// 3.2.1.4.1 and 3.2.1.5.1. Only RPC PDUs count, and the counters belong to one channel instance.
import { ProtocolError } from '../errors.ts';
import { BACKLOG } from './limits.ts';
import { PduQueue } from './pdu-queue.ts';
import { MAX_PDU_BYTES } from './pdu.ts';
import type { Ack, Cookie } from './rts/commands.ts';

export class ReceiveWindow {
  readonly size: number;
  cookie: Cookie;
  bytesReceived = 0;
  #held = 0;
  /** Not consumed yet, but no longer counted against the window. */
  #excused = 0;
  #freedSinceAck = 0;
  #pleaOn: Cookie | undefined;
  readonly #threshold: number;

  constructor(size: number, cookie: Cookie = '') {
    this.size = size;
    this.cookie = cookie;
    // The sender's next PDU may be of any length, and must never be left waiting for an ack that is not due.
    this.#threshold = Math.max(1, Math.min(size / 2, size - MAX_PDU_BYTES));
  }

  get available(): number {
    return Math.max(0, this.size - this.#held);
  }

  /** Received and not consumed, on this channel and its predecessors. */
  get backlog(): number {
    return this.#held + this.#excused;
  }

  /** A successor brings a fresh window, so it waits for a reader that is behind, unless the sender has pleaded for it. */
  get allowsSuccessor(): boolean {
    return this.backlog <= BACKLOG.recycle || this.#pleaOn === this.cookie;
  }

  /** An ack that names the channel it came on is a plea for a successor. That channel may not have taken over here yet. */
  noteIfPlea(named: Cookie | undefined, cameOn = this.cookie): void {
    if (named === cameOn) this.#pleaOn = cameOn;
  }

  receive(bytes: number): void {
    this.bytesReceived += bytes;
    this.#held += bytes;
  }

  consume(bytes: number): void {
    const counted = Math.max(0, bytes - this.#excused);
    this.#excused -= bytes - counted;
    this.#held -= counted;
    this.#freedSinceAck += counted;
  }

  /** Reopens the whole window, though nothing was consumed. */
  excuse(): void {
    this.#excused += this.#held;
    this.#freedSinceAck += this.#held;
    this.#held = 0;
  }

  /** A successor channel, whose sender starts with a whole window. */
  restart(cookie: Cookie): void {
    this.excuse();
    this.rename(cookie);
    this.#freedSinceAck = 0;
  }

  /** The same leg under a new cookie. Acks on their way will be discarded, so another is due at once. */
  rename(cookie: Cookie): void {
    this.cookie = cookie;
    this.bytesReceived = 0;
    this.#freedSinceAck = this.#threshold;
  }

  /** The ack that is due, if one is. The caller has to send it. */
  takeAck(): Ack | undefined {
    if (this.#freedSinceAck < this.#threshold) return undefined;
    this.#freedSinceAck = 0;
    return { bytesReceived: this.bytesReceived >>> 0, availableWindow: this.available, channel: this.cookie };
  }
}

interface Outlet {
  readonly congested: boolean;
  write(bytes: Buffer): void;
}

/** The sending side. Until `restart` names a window it is plugged, and only queues. */
export class SendWindow {
  readonly queue = new PduQueue();
  cookie: Cookie;
  bytesSent = 0;
  available = 0;
  /** For a receiver that never acks, or whose acks can no longer arrive. */
  ignoresWindow = false;
  #size = Infinity;

  constructor(cookie: Cookie = '') {
    this.cookie = cookie;
  }

  restart(cookie: Cookie, size: number): void {
    this.rename(cookie);
    this.#size = this.available = size;
  }

  rename(cookie: Cookie): void {
    this.cookie = cookie;
    this.bytesSent = 0;
  }

  /** An ack for another channel is discarded (3.2.1.5.1.2). */
  acknowledge({ bytesReceived, availableWindow, channel }: Ack): void {
    if (channel !== this.cookie) return;
    if (bytesReceived > this.bytesSent || availableWindow > this.#size) {
      throw new ProtocolError('RPCH_BAD_ACK', 'a flow control ack claims more than was sent or advertised');
    }
    // While a channel is recycled, acks take two paths and an old one can arrive last.
    this.available = Math.max(this.available, availableWindow - (this.bytesSent - bytesReceived));
  }

  /** Sends what the window, the outlet and `limit` allow, and says how much that was. */
  flush(outlet: Outlet, limit = Infinity): number {
    let sent = 0;
    while (!outlet.congested) {
      const run = this.queue.take(Math.min(limit - sent, this.ignoresWindow ? Infinity : this.available));
      if (!run) break;
      sent += run.length;
      this.bytesSent += run.length;
      this.available -= run.length;
      outlet.write(run);
    }
    if (!this.ignoresWindow && this.queue.nextLength > this.#size) {
      throw new ProtocolError('RPCH_PDU_TOO_LARGE', `a PDU is larger than the receive window of ${this.#size} bytes`);
    }
    return sent;
  }
}
