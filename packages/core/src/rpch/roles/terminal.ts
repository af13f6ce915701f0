import type { Clock } from '../../clock.ts';
import { ReceiveWindow, SendWindow } from '../flow-control.ts';
import { BACKLOG, RESERVE } from '../limits.ts';
import { PduQueue } from '../pdu-queue.ts';
import { encodeRts } from '../rts/codec.ts';
import type { Leg } from './leg.ts';
import { Party } from './party.ts';

const SEND_BUFFER_BYTES = 64 * 1024;
const ACK_BYTES = 56;
const MIN_HEADROOM = 32 * 1024;
const MAX_HEADROOM = 4 * 1024 * 1024;

/** The RPC layer above a client or a server. */
export interface Application {
  opened(): void;
  /** Runs of whole RPC PDUs, which are only borrowed. False asks for no more until `resume`. */
  deliver(runs: readonly Buffer[]): boolean;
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
  #pleaded = false;
  /** The sending channel followed a plea, so its receiver may have no room for RPC PDUs. */
  #acksOnly = false;

  constructor(clock: Clock, window: number, application: Application, onClosed?: () => void) {
    super(clock, (error) => {
      onClosed?.();
      const rest = this.#inbox.takeAll();
      if (rest.length > 0 && !error) application.deliver(rest);
      application.closed(error);
    });
    this.application = application;
    this.inflow = new ReceiveWindow(window);
  }

  /** Takes whole RPC PDUs, and keeps no view of them. False asks the caller to wait for `writable`. */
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

  protected queues(): PduQueue[] {
    return [this.#inbox, this.outflow.queue];
  }

  protected receive(run: Buffer): void {
    this.inflow.receive(run.length);
    this.#inbox.push(run);
  }

  /**
   * Gives the application what it wants. `acknowledge` comes first, so that the sender works while the application does.
   * While a predecessor proxy drains into us, the other direction's RTS PDUs wait behind it, so it gets extra credit.
   */
  protected deliver(from: Leg, draining: boolean, acknowledge: () => void): void {
    if (this.#wanted) this.inflow.consume(this.#inbox.bytes);
    if (draining && this.inflow.backlog <= BACKLOG.drain) this.inflow.excuse();
    acknowledge();
    if (this.#wanted && this.#inbox.bytes > 0) this.#wanted = this.application.deliver(this.#inbox.takeAll());
    from.paused = this.inflow.backlog > BACKLOG.pause;
  }

  protected startLifetime(lifetime: number): void {
    this.room = lifetime;
    [this.#acksOnly, this.#pleaded] = [this.#pleaded, false];
    this.#headroom = Math.min(Math.max(lifetime / 16, MIN_HEADROOM), MAX_HEADROOM);
  }

  /** True when it is time for a successor to the sending channel. */
  protected get expiring(): boolean {
    return this.room <= this.#headroom || this.outflow.queue.nextLength > this.#roomForData;
  }

  get #roomForData(): number {
    return this.#acksOnly ? 0 : this.room - RESERVE.data;
  }

  /**
   * While a slow reader holds a successor back, the other direction's acks use up this channel, and a reader that waits
   * for its own write would wait for ever. So we plead for a successor that will carry no RPC PDUs. A plea is an ack that
   * names the channel it travels on, which other implementations discard (3.2.1.5.1.2).
   */
  protected pleadIfOutOfRoom(leg: Leg, to: 'client' | 'outProxy'): void {
    if (this.#pleaded || this.room >= RESERVE.routine + ACK_BYTES) return;
    this.#pleaded = true;
    const ack = { bytesReceived: 0, availableWindow: 0, channel: this.outflow.cookie };
    this.sendRts(leg, encodeRts('FlowControlAckWithDestination', { to, ack }));
  }

  protected get finishedSending(): boolean {
    return this.ending && this.outflow.queue.bytes === 0;
  }

  protected sendRts(leg: Leg, pdu: Buffer): void {
    this.room -= pdu.length;
    leg.write(pdu);
  }

  protected sendQueued(leg: Leg): void {
    this.room -= this.outflow.flush(leg, this.#roomForData);
    if (!this.#blocked || this.outflow.queue.bytes >= SEND_BUFFER_BYTES) return;
    this.#blocked = false;
    this.application.writable();
  }
}
