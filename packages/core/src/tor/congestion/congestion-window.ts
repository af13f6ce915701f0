import type { Clock } from '../../clock.ts';
import { earlySendme, requireSendme, sendmeFor, type DigestSource } from '../circuit/windows.ts';
import type { CongestionParameters } from './parameters.ts';
import { Vegas } from './vegas.ts';

/** Takes the place of `CircuitWindow` where both ends have agreed on congestion control. It counts DATA cells. */
export class CongestionWindow {
  readonly #vegas: Vegas;
  readonly #increment: number;
  readonly #clock: Clock;
  readonly #expected: { sendme: Buffer; sentAt: number }[] = [];
  #inFlight = 0;
  #received = 0;

  constructor(parameters: CongestionParameters, clock: Clock) {
    this.#vegas = new Vegas(parameters);
    this.#increment = parameters.sendmeIncrement;
    this.#clock = clock;
  }

  /** How many cells may be sent now. */
  get room(): number {
    return Math.max(this.#vegas.window - this.#inFlight, 0);
  }

  /** True if a SENDME will quote the next cell's digest. */
  get nextIsQuoted(): boolean {
    return (this.#inFlight + 1) % this.#increment === 0;
  }

  sent(layer: DigestSource): void {
    if (this.nextIsQuoted) this.#expected.push({ sendme: sendmeFor(layer.digest()), sentAt: this.#clock.now() });
    this.#inFlight++;
  }

  acknowledge(sendme: Buffer): void {
    const expected = this.#expected.shift();
    if (!expected) throw earlySendme();
    requireSendme(sendme, expected.sendme);
    this.#vegas.acknowledged(this.#clock.now() - expected.sentAt, this.#inFlight);
    this.#inFlight -= this.#increment;
  }

  /** Counts a cell that came, and gives the body of a SENDME if one is now due. */
  received(layer: DigestSource): Buffer | undefined {
    return ++this.#received % this.#increment === 0 ? sendmeFor(layer.digest()) : undefined;
  }
}
