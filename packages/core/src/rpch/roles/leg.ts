import { ProtocolError } from '../../errors.ts';
import { LEGACY_BANNER, parseBanner } from '../http.ts';
import { PduSplitter } from '../pdu.ts';
import { decodeRts, type RtsPdu } from '../rts/codec.ts';

export interface WireEvents {
  /** The chunk is only borrowed, and may be overwritten afterwards. */
  data(chunk: Buffer): void;
  /** After `write` returned false. */
  drained(): void;
  closed(error?: Error): void;
}

/** One connection as the state machines see it: a TCP stream, or the body of an HTTP message. */
export interface Wire {
  /** Nothing is delivered before this call, or from inside it. */
  listen(events: WireEvents): void;
  /** The parts are only borrowed. False when the caller should wait for `drained`. */
  write(parts: readonly Buffer[]): boolean;
  pause(): void;
  resume(): void;
  /** Closes once everything written has gone out. */
  close(): void;
  abort(error: Error): void;
}

export interface LegRules {
  /** Left out where only RTS PDUs may arrive. */
  rpc?(run: Buffer): void;
  rts(pdu: RtsPdu): void;
  /** Without an error, it ended cleanly between two PDUs. */
  closed(error: Error | undefined): void;
  /** The other end is a server, which may send the legacy banner first. */
  banner?: boolean;
  /** How many more bytes the other end has promised at most. */
  contentLength?: number;
}

/** A wire that carries PDUs. `handle` runs each of its events as one step of the role that owns it. */
export class Leg {
  congested = false;
  isOpen = true;
  readonly #wire: Wire;
  readonly #rules: LegRules;
  readonly #splitter: PduSplitter;
  #bannerSoFar: Buffer | undefined;
  #unsent: Buffer[] = [];
  #bytesLeft: number;
  #paused = false;
  #endedWhilePaused = false;

  constructor(wire: Wire, rules: LegRules, handle: (event: () => void) => void) {
    this.#wire = wire;
    this.#rules = rules;
    this.#bannerSoFar = rules.banner ? Buffer.alloc(0) : undefined;
    this.#bytesLeft = rules.contentLength ?? Infinity;
    this.#splitter = new PduSplitter({
      rpc: (run) => {
        if (!this.isOpen) return;
        if (!rules.rpc) throw new ProtocolError('RPCH_UNEXPECTED_PDU', 'an RPC PDU came the wrong way');
        rules.rpc(run);
      },
      rts: (bytes) => this.isOpen && rules.rts(decodeRts(bytes)),
    });
    wire.listen({
      data: (chunk) => handle(() => this.#receive(chunk)),
      drained: () => handle(() => (this.congested = false)),
      closed: (error) => handle(() => this.#closed(error)),
    });
  }

  get paused(): boolean {
    return this.#paused;
  }

  set paused(paused: boolean) {
    if (paused === this.#paused || !this.isOpen) return;
    this.#paused = paused;
    if (paused) this.#wire.pause();
    else if (this.#endedWhilePaused) this.#closed(undefined);
    else this.#wire.resume();
  }

  write(bytes: Buffer): void {
    if (this.isOpen) this.#unsent.push(bytes);
  }

  /** All that one step has written leaves together. */
  flush(): void {
    const parts = this.#unsent;
    if (parts.length === 0) return;
    this.#unsent = [];
    if (!this.#wire.write(parts)) this.congested = true;
  }

  /** Whatever arrives afterwards is ignored. */
  close(error?: Error): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.flush();
    if (error) this.#wire.abort(error);
    else this.#wire.close();
  }

  #receive(chunk: Buffer): void {
    if (!this.isOpen) return;
    if ((this.#bytesLeft -= chunk.length) < 0) {
      throw new ProtocolError('RPCH_LIFETIME_EXCEEDED', 'a channel carried more than its Content-Length');
    }
    this.#splitter.push(this.#bannerSoFar ? this.#afterBanner(Buffer.concat([this.#bannerSoFar, chunk])) : chunk);
  }

  #afterBanner(bytes: Buffer): Buffer {
    // A server need not send it (3.2.3.5.12), and no PDU starts with a letter.
    const length = bytes.readUInt8(0) < 0x20 ? 0 : parseBanner(bytes)?.length;
    this.#bannerSoFar = length === undefined ? bytes : undefined;
    return bytes.subarray(length ?? LEGACY_BANNER.length);
  }

  #closed(cause: Error | undefined): void {
    this.#endedWhilePaused = this.#paused && !cause;
    if (!this.isOpen || this.#endedWhilePaused) return;
    const error = cause ?? (this.#splitter.inMidPdu ? cutShort('in mid-PDU') : undefined);
    this.close(error);
    this.#rules.closed(error);
  }
}

export function cutShort(when: string): ProtocolError {
  return new ProtocolError('RPCH_CUT', `the virtual connection was closed ${when}`);
}
