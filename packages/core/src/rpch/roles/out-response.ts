import { ProtocolError } from '../../errors.ts';
import { SendWindow } from '../flow-control.ts';
import { formatSuccess } from '../http.ts';
import type { Cookie } from '../rts/commands.ts';
import type { Leg } from './leg.ts';

const MAX_HELD_BYTES = 1024 * 1024;

/** The HTTP response of one OUT channel. Until `unplug`, it only collects what it will carry. */
export class OutResponse {
  readonly leg: Leg;
  readonly outflow = new SendWindow();
  /** What is left of its Content-Length. */
  room: number;
  /** The client has sent the last PDU of its request. */
  requestComplete = false;
  #held: Buffer[] | undefined = [];
  readonly #lifetime: number;

  constructor(leg: Leg, cookie: Cookie, window: number, lifetime: number) {
    this.leg = leg;
    this.room = this.#lifetime = lifetime;
    this.outflow.restart(cookie, window);
  }

  get plugged(): boolean {
    return this.#held !== undefined;
  }

  unplug(): void {
    if (!this.#held) return;
    for (const bytes of [formatSuccess(this.#lifetime), ...this.#held]) this.leg.write(bytes);
    this.#held = undefined;
  }

  sendRts(pdu: Buffer): void {
    this.#spend(pdu.length);
    if (!this.#held) return this.leg.write(pdu);
    if (this.#lifetime - this.room - this.outflow.queue.bytes > MAX_HELD_BYTES) {
      throw new ProtocolError('RPCH_BACKLOG', 'too many RTS PDUs are waiting for a successor channel');
    }
    this.#held.push(Buffer.from(pdu));
  }

  queue(run: Buffer): void {
    this.#spend(run.length);
    this.outflow.queue.push(run);
  }

  /** Says how many bytes of RPC PDUs went out. */
  flush(): number {
    return this.#held ? 0 : this.outflow.flush(this.leg);
  }

  #spend(bytes: number): void {
    if ((this.room -= bytes) >= 0) return;
    throw new ProtocolError('RPCH_LIFETIME_EXCEEDED', 'the server sent more than the OUT channel can carry');
  }
}
