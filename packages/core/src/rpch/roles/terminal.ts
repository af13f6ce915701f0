import type { Clock } from '../../clock.ts';
import { ReceiveWindow, SendWindow } from '../flow-control.ts';
import { BACKLOG, RESERVE } from '../limits.ts';
import { PduQueue } from '../pdu-queue.ts';
import type { Leg } from './leg.ts';
import { Party } from './party.ts';

const SEND_BUFFER_BYTES = 64 * 1024;
const MIN_HEADROOM = 32 * 1024;
const MAX_HEADROOM = 4 * 1024 * 1024;

/** The RPC layer above a client or a server. */
export interface Application {
  opened(): void;
  /** Whole RPC PDUs. False asks for no more until `resume`. */
  deliver(run: Buffer): boolean;
  /** After `send` returned false. */
  writable(): void;
  closed(error: Error | undefined): void;
}

/** What the client and the server share: an application, and a sending channel whose lifetime runs out. */
export abstract class Terminal extends Party {
  protected readonly application: Application;
  protected readonly inflow: ReceiveWindow;
  protected readonly outflow = new SendWindow();
  /** What is left of the sending channel's lifetime. */
  protected room = 0;
  protected ending = false;
  readonly #inbox = new PduQueue();
  #headroom = 0;
  #wanted = true;
  #blocked = false;

  constructor(clock: Clock, window: number, application: Application, onClosed?: () => void) {
    super(clock, (error) => {
      onClosed?.();
      const rest = this.#inbox.takeAll();
      if (rest && !error) application.deliver(rest);
      application.closed(error);
    });
    this.application = application;
    this.inflow = new ReceiveWindow(window);
  }

  /** Takes whole RPC PDUs. False asks the caller to wait for `writable`. */
  send(run: Buffer): boolean {
    this.handle(() => this.outflow.queue.push(run));
    this.#blocked = this.outflow.queue.bytes >= SEND_BUFFER_BYTES;
    return !this.#blocked;
  }

  resume(): void {
    if (!this.#wanted) this.handle(() => (this.#wanted = true));
  }

  /** Closes the virtual connection, both ways, once everything given to `send` has gone. */
  end(): void {
    this.handle(() => (this.ending = true));
  }

  protected receive(run: Buffer): void {
    this.inflow.receive(run.length);
    this.#inbox.push(run);
  }

  /** While a predecessor proxy drains into us, the other direction's RTS PDUs wait behind it, so it gets credit. */
  protected deliver(from: Leg, draining: boolean): void {
    const run = this.#wanted ? this.#inbox.takeAll() : undefined;
    if (run) {
      this.inflow.consume(run.length);
      this.#wanted = this.application.deliver(run);
    }
    if (draining && this.inflow.backlog <= BACKLOG.drain) this.inflow.excuse();
    from.paused = this.inflow.backlog > BACKLOG.pause;
  }

  protected startLifetime(lifetime: number): void {
    this.room = lifetime;
    this.#headroom = Math.min(Math.max(lifetime / 16, MIN_HEADROOM), MAX_HEADROOM);
  }

  /** True when it is time for a successor to the sending channel. */
  protected get expiring(): boolean {
    return this.room <= this.#headroom || this.outflow.queue.nextLength > this.room - RESERVE.data;
  }

  protected get finishedSending(): boolean {
    return this.ending && this.outflow.queue.bytes === 0;
  }

  protected sendRts(leg: Leg, pdu: Buffer): void {
    this.room -= pdu.length;
    leg.write(pdu);
  }

  protected sendQueued(leg: Leg): void {
    this.room -= this.outflow.flush(leg, this.room - RESERVE.data);
    if (!this.#blocked || this.outflow.queue.bytes >= SEND_BUFFER_BYTES) return;
    this.#blocked = false;
    this.application.writable();
  }
}
