import { WayleaveError } from '../../errors.ts';
import { giveBack, takeBlock, viewOf, type Lent } from '../../lending.ts';
import { knownRefusal } from '../refusal.ts';
import { blankFrame, encodeCode, encodeFrame, encodeNumbers, HEADER_BYTES, violation, type Frame } from './frames.ts';
import { BASE_WINDOW, type ReceiveWindow } from './receive-window.ts';
import { UnreadBytes } from './unread-bytes.ts';

/** What a stream tells its owner. */
export interface StreamEvents {
  accepted(): void;
  /** False stops the data until `resume`. */
  data(bytes: Lent): boolean;
  end(): void;
  /** All of the last `write` is on its way, and the next may come. It may be called from inside that `write`. */
  written(): void;
  /** The peer has all that was written, and the end. */
  delivered(): void;
  /** `afterEnd` says that the peer's end came first. What is unread of its data, and that end, still follow. */
  broken(error: Error, afterEnd: boolean): void;
}

/** What a stream needs of its session. */
export interface StreamHost {
  /** Gives how many frames the peer has acknowledged once it has this one. */
  send(frame: Buffer, block?: Buffer): number;
  /** How many bytes may be framed now, out of turn. */
  freeTurn(): number;
  whenAcknowledged(count: number, callback: () => void): void;
  schedule(stream: SessionStream): void;
  /** The credit to grant, now that a reader has taken these bytes. */
  creditFor(window: ReceiveWindow, bytes: number): number;
  forget(stream: SessionStream): void;
}

/** One stream of a session: its two windows, and the ends of its two directions. */
export class SessionStream {
  readonly id: number;
  events: StreamEvents | undefined;
  /** For the session's scheduler. */
  lastTurnAt = -Infinity;
  readonly #host: StreamHost;
  readonly #window: ReceiveWindow;
  #unread: UnreadBytes | undefined;
  #unwritten: { block: Buffer; bytes: Lent } | undefined;
  #credit = BASE_WINDOW;
  #reading = false;
  #inbound: 'open' | 'ended' | 'done' = 'open';
  #outbound: 'open' | 'ended' | 'done' = 'open';

  constructor(id: number, host: StreamHost, window: ReceiveWindow) {
    this.id = id;
    this.#host = host;
    this.#window = window;
  }

  /** How much could go now, if the path had room. */
  get sendable(): number {
    return Math.min(this.#unwritten?.bytes.length ?? 0, this.#credit);
  }

  /** Once the owner has decided to keep the stream. */
  grantHeadStart(): void {
    this.#grant(this.#window.headStart());
  }

  accept(): void {
    if (this.#outbound === 'open') this.#host.send(encodeFrame('accept', this.id));
  }

  write(lent: Lent): void {
    if (this.#outbound !== 'open') return;
    let rest = lent;
    for (let most; rest.length > 0 && (most = Math.min(this.#host.freeTurn(), this.#credit)) > 0;) {
      rest = this.#frame(rest, most);
    }
    if (rest.length === 0) return this.events?.written();
    const block = takeBlock(rest.length);
    this.#unwritten = { block, bytes: block.subarray(0, rest.copy(block)) };
    if (this.sendable > 0) this.#host.schedule(this);
  }

  /** After the last `written`. */
  end(): void {
    if (this.#outbound !== 'open') return;
    this.#outbound = 'ended';
    this.#host.whenAcknowledged(this.#host.send(encodeFrame('end', this.id)), () => {
      if (this.#outbound !== 'ended') return;
      this.#outbound = 'done';
      this.#forgetIfDone();
      this.events?.delivered();
    });
  }

  resume(): void {
    this.#reading = true;
    while (this.#reading && this.#unread?.isEmpty === false) this.#unread.lendOldest((bytes) => this.#deliver(bytes));
    if (this.#unread?.isEmpty === false) return;
    this.#unread = undefined;
    if (this.#inbound !== 'ended') return;
    this.#inbound = 'done';
    this.#forgetIfDone();
    this.events?.end();
  }

  /** The owner lets go. Unless both directions had ended, the peer sees a break. */
  reset(code = ''): void {
    const isOver = this.#inbound !== 'open' && this.#outbound !== 'open';
    [this.events, this.#inbound, this.#unread] = [undefined, 'done', undefined];
    if (isOver) return this.#forgetIfDone();
    this.#host.send(encodeCode('reset', this.id, code));
    this.#abandon();
  }

  /** Sends one frame of at most this many bytes. */
  takeTurn(most: number): void {
    const unwritten = this.#unwritten;
    if (!unwritten || this.sendable === 0) return;
    unwritten.bytes = this.#frame(unwritten.bytes, Math.min(this.#credit, most));
    if (this.sendable > 0) this.#host.schedule(this);
    if (unwritten.bytes.length > 0) return;
    this.#unwritten = undefined;
    giveBack(unwritten.block);
    this.events?.written();
  }

  receive({ kind, payload }: Frame): void {
    if (kind === 'accept') return this.events?.accepted();
    if (kind === 'reset') return this.break(knownRefusal(viewOf(payload).toString('latin1')) ?? brokenByPeer());
    if (kind === 'credit') {
      this.#credit += payload.readUInt32BE(0);
      return this.sendable > 0 ? this.#host.schedule(this) : undefined;
    }
    if (this.#inbound !== 'open') throw violation("it sent on after a stream's end");
    if (kind === 'end') {
      this.#inbound = 'ended';
      return this.#unread ? this.#forgetIfDone() : this.resume();
    }
    this.#window.arrived(payload.length);
    if (this.#reading && !this.#unread) this.#deliver(payload);
    else (this.#unread ??= new UnreadBytes()).add(payload);
  }

  /** The peer or the session has broken it. That is no loss to one that was only waiting for its reader. */
  break(error: Error): void {
    const afterEnd = this.#inbound !== 'open';
    const isWhole = afterEnd && this.#outbound === 'done';
    this.#abandon();
    if (!isWhole) this.events?.broken(error, afterEnd);
  }

  /** Sends the first of the bytes, and gives the rest. */
  #frame(bytes: Lent, most: number): Lent {
    const length = Math.min(bytes.length, most);
    const block = takeBlock(HEADER_BYTES + length);
    const frame = blankFrame('data', this.id, length, block);
    bytes.copy(frame, HEADER_BYTES, 0, length);
    this.#credit -= length;
    this.#host.send(frame, block);
    return bytes.subarray(length);
  }

  #abandon(): void {
    [this.#outbound, this.#unwritten] = ['done', undefined];
    if (this.#inbound === 'open') [this.#inbound, this.#unread] = ['done', undefined];
    this.#forgetIfDone();
  }

  #deliver(bytes: Lent): void {
    if (this.#inbound === 'open') this.#grant(this.#host.creditFor(this.#window, bytes.length));
    // The owner may call `resume` from inside, and that must not be undone.
    this.#reading = false;
    if (this.events?.data(bytes)) this.#reading = true;
  }

  #grant(credit: number): void {
    if (credit > 0) this.#host.send(encodeNumbers('credit', this.id, [credit, 4]));
  }

  /** What is whole but unread needs no session, and must not keep one busy. It still counts against the budget. */
  #forgetIfDone(): void {
    if (this.#inbound === 'open' || this.#outbound !== 'done') return;
    if (this.#inbound === 'done') this.#window.release();
    this.#host.forget(this);
  }
}

function brokenByPeer(): WayleaveError {
  return new WayleaveError('ECONNRESET', 'the other end broke the stream', { fault: 'network' });
}
