// The client of 3.2.2.
import type { Clock, RandomBytes } from '../../clock.ts';
import { ProtocolError, WayleaveError } from '../../errors.ts';
import { PINGS_PER_TIMEOUT, RESERVE, type ChannelSettings } from '../limits.ts';
import { dispatch, encodeRts, unexpectedRts, type RtsPdu } from '../rts/codec.ts';
import type { Cookie } from '../rts/commands.ts';
import { cutShort, type Leg, type Wire } from './leg.ts';
import { Terminal, type Application } from './terminal.ts';

// The bodies of OUT channel requests (2.1.2.1.2).
const FIRST_OUT_BYTES = 76;
const SUCCESSOR_OUT_BYTES = 120;
const IN_R1_A1_BYTES = 88;
const DEFAULT_KEEP_ALIVE_MS = 300_000;
const LAST_WORDS_MS = 5000;

export interface ClientOptions extends Pick<ChannelSettings, 'window' | 'lifetime'> {
  clock: Clock;
  random: RandomBytes;
  /** Starts an HTTP request. The wire carries the two bodies, and closes with an error if the proxy refuses. */
  request(method: 'RPC_IN_DATA' | 'RPC_OUT_DATA', contentLength: number): Wire;
}

interface Channel {
  leg: Leg;
  cookie: Cookie;
}

/** `asked` and `A7due` are ours: the next step is known, and waits for the reader or for room on the IN channel. */
type OutState = 'A3W' | 'C2W' | 'opened' | 'asked' | 'A6W' | 'R1A7due' | 'R2A7due' | 'A10W' | 'B3W';

export class VirtualClient extends Terminal {
  readonly #options: ClientOptions;
  readonly #connection: Cookie;
  #in: Channel;
  #nextIn: Channel | undefined;
  #formerIn: Leg | undefined;
  #inWindow = 0;
  #inTimeout = 0;
  #inLost = false;
  #out: Channel;
  #nextOut: Channel | undefined;
  #outState: OutState = 'A3W';
  #keepAliveMs = DEFAULT_KEEP_ALIVE_MS;
  #keepAliveDue = false;
  #timesHeard = 0;

  constructor(options: ClientOptions, application: Application) {
    super(options.clock, options.window, application);
    const { lifetime, window } = options;
    this.#options = options;
    const connection = (this.#connection = this.#newCookie());
    this.#in = this.#openIn();
    this.#out = this.#openOut(FIRST_OUT_BYTES);
    this.inflow.restart(this.#out.cookie);
    this.startLifetime(lifetime);
    this.handle(() => {
      this.#out.leg.write(encodeRts('CONN/A1', { connection, channel: this.#out.cookie, window }));
      const b1 = { connection, channel: this.#in.cookie, lifetime, keepAlive: this.#keepAliveMs };
      this.sendRts(this.#in.leg, encodeRts('CONN/B1', { ...b1, group: this.#newCookie() }));
    });
  }

  /** Sets the keep-alive interval (3.2.2.4.4), and tells the inbound proxy. */
  setKeepAlive(intervalMs: number): void {
    this.handle(() => {
      this.#keepAliveMs = intervalMs;
      this.#keepAliveDue = true;
      if (this.#established) this.#pingWithin(this.#inTimeout);
    });
  }

  get #established(): boolean {
    return this.#outState !== 'A3W' && this.#outState !== 'C2W';
  }

  #onRts(pdu: RtsPdu): void {
    if ((pdu.destination ?? 'client') !== 'client') throw unexpectedRts(pdu);
    const state = this.#outState;
    const nextIn = this.#nextIn;
    const nextOut = this.#nextOut;
    dispatch(pdu, {
      FlowControlAckWithDestination: ({ ack }) => {
        this.inflow.noteIfPlea(ack.channel);
        this.outflow.acknowledge(ack);
      },
      FlowControlAck: ({ ack }) => this.outflow.acknowledge(ack),
      Ping: () => {},
      'CONN/A3':
        state === 'A3W' &&
        (({ timeout }) => {
          this.#outState = 'C2W';
          this.#expectPings(timeout);
        }),
      'CONN/C2':
        state === 'C2W' &&
        (({ window, timeout }) => {
          this.#outState = 'opened';
          this.outflow.restart(this.#in.cookie, (this.#inWindow = window));
          this.#pingWithin(timeout);
          this.application.opened();
        }),
      'IN_R1/A4': !!nextIn && (({ window, timeout }) => this.#switchIn(nextIn, window, timeout)),
      'IN_R2/A4': !!nextIn && (() => this.#switchIn(nextIn, this.#inWindow, this.#inTimeout)),
      'OUT_R1/A2': state === 'opened' && (() => (this.#outState = 'asked')),
      'OUT_R1/A6':
        state === 'A6W' &&
        (({ timeout }) => {
          this.#outState = 'R1A7due';
          this.#expectPings(timeout);
        }),
      'OUT_R2/A6': state === 'A6W' && (() => (this.#outState = 'R2A7due')),
      'OUT_R1/A10':
        state === 'A10W' &&
        !!nextOut &&
        (() => {
          nextOut.leg.write(encodeRts('OUT_R1/A11', {}));
          this.#switchOut(nextOut);
        }),
      'OUT_R2/B3': state === 'B3W' && !!nextOut && (() => this.#switchOut(nextOut)),
    });
  }

  protected advance(): void {
    if (!this.#established) return;
    const { leg } = this.#in;
    this.#confirmOut();
    const draining = this.#outState === 'A10W' || this.#outState === 'B3W';
    this.deliver(this.#out.leg, draining, () => {
      const ack = this.room > (draining ? RESERVE.handover : RESERVE.routine) && this.inflow.takeAck();
      if (ack) this.sendRts(leg, encodeRts('FlowControlAckWithDestination', { to: 'outProxy', ack }));
      leg.flush();
    });
    if (this.#inLost) return;
    if (this.#outState === 'asked' && this.inflow.allowsSuccessor) this.#recycleOut();

    if (this.#keepAliveDue && this.room > RESERVE.routine) {
      this.#keepAliveDue = false;
      this.sendRts(leg, encodeRts('KeepAlive', { keepAlive: this.#keepAliveMs }));
    }
    this.sendQueued(leg);

    if (this.#nextIn) return this.pleadIfOutOfRoom(leg, 'outProxy');
    if (this.finishedSending) this.#loseIn(undefined);
    else if (this.expiring) {
      const { leg: next, cookie: successor } = (this.#nextIn = this.#openIn());
      next.write(encodeRts('IN_R1/A1', { connection: this.#connection, predecessor: this.#in.cookie, successor }));
    }
  }

  #switchIn(next: Channel, window: number, timeout: number): void {
    this.#in.leg.write(encodeRts('IN_R1/A5', { successor: next.cookie }));
    // The proxy closes a predecessor. If we did, an HTTP intermediary could drop the end of the unfinished request.
    this.#formerIn?.close();
    this.#formerIn = this.#in.leg;
    this.#in = next;
    this.#nextIn = undefined;
    this.outflow.restart(next.cookie, (this.#inWindow = window));
    this.startLifetime(this.#options.lifetime - IN_R1_A1_BYTES);
    this.#pingWithin(timeout);
  }

  #recycleOut(): void {
    const { leg, cookie: successor } = (this.#nextOut = this.#openOut(SUCCESSOR_OUT_BYTES));
    const cookies = { connection: this.#connection, predecessor: this.#out.cookie, successor };
    leg.write(encodeRts('OUT_R1/A3', { ...cookies, window: this.inflow.size }));
    leg.paused = true;
    this.#outState = 'A6W';
  }

  /** Once A7 is out the predecessor has to drain, and the acks for that need room on this IN channel. */
  #confirmOut(): void {
    const state = this.#outState;
    if (!this.#nextOut || (state !== 'R1A7due' && state !== 'R2A7due') || this.room <= RESERVE.routine) return;
    const a7 = { to: 'server', successor: this.#nextOut.cookie } as const;
    this.sendRts(this.#in.leg, encodeRts(state === 'R1A7due' ? 'OUT_R1/A7' : 'OUT_R2/A7', a7));
    if (state === 'R2A7due') this.#nextOut.leg.write(encodeRts('OUT_R2/C1', {}));
    this.#outState = state === 'R1A7due' ? 'A10W' : 'B3W';
  }

  #switchOut(next: Channel): void {
    this.#out.leg.close();
    this.#out = next;
    this.#nextOut = undefined;
    this.#outState = 'opened';
    this.inflow.restart(next.cookie);
  }

  #openIn(): Channel {
    const leg: Leg = this.attach(this.#options.request('RPC_IN_DATA', this.#options.lifetime), {
      rts: (pdu) => this.close(unexpectedRts(pdu)),
      closed: (error) => {
        if (error && !this.#established) this.close(error);
        else if (leg !== this.#formerIn) this.#loseIn(error ?? cutShort('by the inbound proxy'));
      },
    });
    return { leg, cookie: this.#newCookie() };
  }

  #openOut(contentLength: number): Channel {
    const leg: Leg = this.attach(this.#options.request('RPC_OUT_DATA', contentLength), {
      rpc: (run) => {
        if (!this.#established) throw new ProtocolError('RPCH_UNEXPECTED_PDU', 'an RPC PDU came before CONN/C2');
        this.#timesHeard++;
        this.receive(run);
      },
      rts: (pdu) => {
        this.#timesHeard++;
        this.#onRts(pdu);
      },
      closed: (error) => {
        // A successor that was overtaken by our own close is refused, and the channel in use still has the last word.
        if (this.#inLost && this.#outState === 'A6W' && leg !== this.#out.leg) return;
        const expected = this.#outState === 'opened' || this.finishedSending;
        this.close(error ?? (expected ? undefined : cutShort('by the outbound proxy')));
      },
    });
    return { leg, cookie: this.#newCookie() };
  }

  /** A server's last reply may still be on its way down the OUT channel, which then has the last word. */
  #loseIn(error: Error | undefined): void {
    if (this.#inLost) return;
    this.#inLost = true;
    this.#in.leg.close();
    this.#onSilence('lastWords', LAST_WORDS_MS, () => this.close(error));
  }

  /** The connection time-out and keep-alive timers (3.2.2.6), as one. */
  #pingWithin(timeout: number): void {
    this.#inTimeout = timeout;
    let roomBefore = this.room;
    this.repeat('ping', Math.min(timeout / PINGS_PER_TIMEOUT, this.#keepAliveMs / 2), () => {
      if (this.room === roomBefore && this.room > RESERVE.routine) this.sendRts(this.#in.leg, encodeRts('Ping', {}));
      roomBefore = this.room;
    });
  }

  #expectPings(timeout: number): void {
    this.#onSilence('silence', 2 * timeout, () => {
      throw new WayleaveError('TIMEOUT', 'the outbound proxy has fallen silent', { fault: 'network' });
    });
  }

  #onSilence(name: string, intervalMs: number, act: () => void): void {
    let heardBefore = this.#timesHeard;
    this.repeat(name, intervalMs, () => {
      if (this.#timesHeard === heardBefore && !this.#out.leg.paused) act();
      heardBefore = this.#timesHeard;
    });
  }

  #newCookie(): Cookie {
    return this.#options.random(16).toString('hex');
  }
}
