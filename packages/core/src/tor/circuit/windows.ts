// Flow control, counted in DATA cells (7.3, 7.4), with the authenticated SENDMEs of proposal 289.
import { timingSafeEqual } from 'node:crypto';
import { ProtocolError } from '../../errors.ts';
import { join, u16, u8 } from '../wire.ts';

const CIRCUIT = { start: 1000, increment: 100 };
const STREAM = { start: 500, increment: 50 };

/** Between two ends of ours without congestion control. A tor relay in between destroys a circuit that queues 2500 cells away from the client. */
const WIDE = { start: 2000, increment: 200 };

export const sendmeFor = (digest: Buffer): Buffer => join(u8(1), u16(digest.length), digest);
export const earlySendme = (): ProtocolError =>
  new ProtocolError('TOR_EARLY_SENDME', 'a SENDME came before it was due');

export interface DigestSource {
  digest(): Buffer;
}

export function requireSendme(sendme: Buffer, expected: Buffer): void {
  if (sendme.length >= expected.length && timingSafeEqual(sendme.subarray(0, expected.length), expected)) return;
  throw new ProtocolError('TOR_FORGED_SENDME', 'a SENDME does not prove that the cells were read');
}

/** Between the client and one hop. */
export class CircuitWindow {
  /** How many cells may be sent now. */
  room = CIRCUIT.start;
  #received = 0;
  readonly #expected: Buffer[] = [];
  readonly #acceptsUnproven: boolean;

  /** With `acceptsUnproven`, the empty SENDMEs of old implementations pass. */
  constructor(acceptsUnproven = false) {
    this.#acceptsUnproven = acceptsUnproven;
  }

  /** True if a SENDME will quote the next cell's digest. That cell needs random bytes, or the digest could be guessed. */
  get nextIsQuoted(): boolean {
    return this.room % CIRCUIT.increment === 1;
  }

  /** Once, when both ends have agreed to it. */
  widen(): void {
    this.room += WIDE.start - CIRCUIT.start;
  }

  sent(layer: DigestSource): void {
    if (this.nextIsQuoted) this.#expected.push(sendmeFor(layer.digest()));
    this.room--;
  }

  acknowledge(sendme: Buffer): void {
    const expected = this.#expected.shift();
    if (!expected) throw earlySendme();
    const excused = this.#acceptsUnproven && !sendme[0];
    if (!excused) requireSendme(sendme, expected);
    this.room += CIRCUIT.increment;
  }

  /** Counts a cell that came, and gives the body of a SENDME if one is now due. */
  received(layer: DigestSource): Buffer | undefined {
    return ++this.#received % CIRCUIT.increment === 0 ? sendmeFor(layer.digest()) : undefined;
  }
}

export class StreamWindow {
  /** How many cells may be sent now. */
  room = STREAM.start;
  #size = STREAM;
  #unacknowledged = 0;

  /** When both ends have agreed to it, before either has sent a SENDME. */
  widen(): void {
    this.room += WIDE.start - this.#size.start;
    this.#size = WIDE;
  }

  acknowledge(): void {
    if (this.room + this.#size.increment > this.#size.start) throw earlySendme();
    this.room += this.#size.increment;
  }

  received(): void {
    if (++this.#unacknowledged <= this.#size.start) return;
    throw new ProtocolError('TOR_WINDOW_OVERRUN', 'more data came than the window allows');
  }

  /** Call it once all that came has been consumed. Gives the number of SENDMEs to send. */
  consumed(): number {
    const due = Math.floor(this.#unacknowledged / this.#size.increment);
    this.#unacknowledged -= due * this.#size.increment;
    return due;
  }
}
