// The server of 3.2.5, for one virtual connection.
import type { Clock } from '../../clock.ts';
import { ProtocolError } from '../../errors.ts';
import { RESERVE, type ChannelSettings } from '../limits.ts';
import { PduFlag, pduFlags, pduLength, PduType, pduType } from '../pdu.ts';
import { dispatch, encodeRts, readRts, unexpectedRts, type RtsPdu } from '../rts/codec.ts';
import type { Cookie } from '../rts/commands.ts';
import type { RtsFields } from '../rts/pdus.ts';
import { cutShort, type Leg, type Wire } from './leg.ts';
import { alreadyRecycling } from './proxy-table.ts';
import { Terminal, type Application } from './terminal.ts';

/** 3.2.5.2.1. A recycling PDU can wait behind a slow reader, so this one keeps the spec's length. */
const RECYCLE_TIMEOUT_MS = 15 * 60_000;
const MAX_HELD_PDUS = 64;

export interface ServerSettings extends Pick<ChannelSettings, 'window' | 'setupTimeoutMs'> {
  clock: Clock;
}

type InSuccessor = RtsFields<'IN_R1/A2'> & { leg: Leg };

export class VirtualServer extends Terminal {
  #in: Leg | undefined;
  #inboundProxy: RtsFields<'CONN/B2'> | undefined;
  #inState: 'opened' | 'A6W' | 'B1W' = 'opened';
  #nextIn: InSuccessor | undefined;
  /** A request for IN recycling that has not been answered: IN_R1's new proxy, or IN_R2. */
  #askedIn: InSuccessor | 'IN_R2' | undefined;

  #out: Leg | undefined;
  #outLifetime = 0;
  #outState: 'opened' | 'A4W' | 'A8W' = 'opened';
  /** `proxy` is there in OUT_R1. */
  #nextOut: { cookie: Cookie; proxy?: { leg: Leg; window: number; lifetime: number } } | undefined;
  /** OUT_R1's predecessor needs the client's acks until it has drained. */
  #formerOut: { cookie: Cookie; leg: Leg } | undefined;
  /** PDUs for the client that wait for room on the OUT channel. A channel's newest ack replaces its older ones. */
  readonly #held = new Map<Cookie | Buffer, Buffer>();
  /**
   * FreeRDP dies on an RTS PDU before the answer to its bind, and a small window makes an ack due at once. Only a lone
   * bind holds acks back: it is always answered, whereas a client that sends more may be waiting for one.
   */
  #opening: 'silent' | 'lone bind' | 'over' = 'silent';

  constructor(settings: ServerSettings, application: Application, onClosed: () => void) {
    super(settings.clock, settings.window, application, onClosed);
    this.awaitSetup('the other channel of the virtual connection', settings.setupTimeoutMs);
  }

  /** The client's IP address, as the inbound proxy reports it. */
  get client(): string | undefined {
    return this.#inboundProxy?.client;
  }

  /** Takes a new connection from a proxy. If it does not fit this throws, and the virtual connection goes on. */
  join(wire: Wire, first: RtsPdu): void {
    const opened = !!this.#in && !!this.#out;
    const step = dispatch<() => void>(first, {
      'CONN/A2': !this.#out && ((a2) => () => this.#firstOut(wire, a2)),
      'CONN/B2': !this.#in && ((b2) => () => this.#firstIn(wire, b2)),
      'IN_R1/A2':
        opened &&
        ((a2) => {
          if (this.#askedIn || a2.predecessor !== (this.#nextIn?.successor ?? this.inflow.cookie)) {
            throw alreadyRecycling();
          }
          return () => (this.#askedIn = { ...a2, leg: this.#attachIn(wire) });
        }),
      'OUT_R1/A4':
        this.#outState === 'A4W' &&
        (({ predecessor, successor, window, lifetime, timeout }) => {
          if (predecessor !== this.outflow.cookie) throw alreadyRecycling();
          return () => {
            this.#nextOut = { cookie: successor, proxy: { leg: this.#attachOut(wire), window, lifetime } };
            this.#awaitA8(encodeRts('OUT_R1/A5', { to: 'client', timeout }));
          };
        }),
    });
    this.handle(step);
  }

  #firstOut(wire: Wire, { channel, window, lifetime }: RtsFields<'CONN/A2'>): void {
    this.#out = this.#attachOut(wire);
    this.outflow.restart(channel, window);
    this.startLifetime((this.#outLifetime = lifetime));
    this.#openIfComplete();
  }

  #firstIn(wire: Wire, b2: RtsFields<'CONN/B2'>): void {
    this.#in = this.#attachIn(wire);
    this.#inboundProxy = b2;
    this.inflow.restart(b2.channel);
    this.#openIfComplete();
  }

  #openIfComplete(): void {
    if (!this.#in || !this.#out || !this.#inboundProxy) return;
    this.cancel('setup');
    this.sendRts(this.#out, encodeRts('CONN/C1', this.#inboundProxy));
    this.#in.write(encodeRts('CONN/B3', { window: this.inflow.size }));
    this.application.opened();
  }

  #attachIn(wire: Wire): Leg {
    const leg: Leg = this.attach(wire, {
      rpc: (run) => {
        if (leg !== this.#in || !this.#out) {
          throw new ProtocolError('RPCH_UNEXPECTED_PDU', 'an RPC PDU came on a channel that is plugged');
        }
        this.#opening = this.#opening === 'silent' && isLoneBind(run) ? 'lone bind' : 'over';
        this.receive(run);
      },
      rts: (pdu) => this.#fromInboundProxy(pdu, leg === this.#in),
      closed: (error) => {
        const expected = leg === this.#in && this.#out && !this.#nextIn;
        this.close(error ?? (expected ? undefined : cutShort('by the inbound proxy')));
      },
    });
    return leg;
  }

  #attachOut(wire: Wire): Leg {
    const leg: Leg = this.attach(wire, {
      rts: (pdu) => this.#fromOutboundProxy(pdu, leg === this.#out),
      closed: (error) => {
        if (leg !== this.#formerOut?.leg) this.close(error ?? (this.#in ? undefined : cutShort('before it opened')));
      },
    });
    return leg;
  }

  #fromInboundProxy(pdu: RtsPdu, isDefault: boolean): void {
    if (pdu.destination === 'client' || pdu.destination === 'outProxy') return this.#forward(pdu);
    const nextIn = isDefault ? this.#nextIn : undefined;
    const confirmOut =
      this.#outState === 'A8W' && (({ successor }: { successor: Cookie }) => this.#switchOut(successor));
    dispatch(pdu, {
      Ping: () => {},
      'OUT_R1/A8': confirmOut,
      // What an inbound proxy sends if it only forwards.
      'OUT_R2/A7': confirmOut,
      'IN_R1/A6':
        !!nextIn &&
        this.#inState === 'A6W' &&
        (({ successor }) => {
          if (successor !== nextIn.successor) throw wrongSuccessor();
          this.cancel('setup');
          this.#inState = 'B1W';
        }),
      'IN_R1/B1': !!nextIn && this.#inState === 'B1W' && (() => this.#switchIn(nextIn)),
      'IN_R2/A2':
        isDefault &&
        !!this.#out &&
        !nextIn &&
        !this.#askedIn &&
        (({ successor }) => {
          this.inflow.rename(successor);
          this.#askedIn = 'IN_R2';
        }),
    });
  }

  #fromOutboundProxy(pdu: RtsPdu, isDefault: boolean): void {
    if (pdu.destination === 'inProxy') return this.#in?.write(pdu.bytes);
    dispatch(pdu, {
      Ping: () => {},
      FlowControlAck: ({ ack }) => this.outflow.acknowledge(ack),
      FlowControlAckWithDestination: pdu.destination === 'server' && (({ ack }) => this.outflow.acknowledge(ack)),
      PingTrafficSentNotify: ({ pingBytes }) => isDefault && (this.room -= pingBytes),
      'OUT_R2/A4':
        isDefault &&
        this.#outState === 'A4W' &&
        (({ successor }) => {
          this.#nextOut = { cookie: successor };
          this.#awaitA8(encodeRts('OUT_R2/A5', { to: 'client' }));
        }),
    });
  }

  #forward(pdu: RtsPdu): void {
    if (!this.#out) throw unexpectedRts(pdu);
    const channel = readRts(pdu, 'FlowControlAckWithDestination')?.ack.channel;
    if (pdu.destination === 'outProxy') {
      this.inflow.noteIfPlea(channel, this.#nextIn?.successor);
      const former = this.#formerOut;
      return (former && former.cookie === channel ? former.leg : this.#out).write(pdu.bytes);
    }
    if (this.#held.size >= MAX_HELD_PDUS) throw new ProtocolError('RPCH_BACKLOG', 'too many RTS PDUs await the client');
    this.#held.set(channel ?? pdu.bytes, Buffer.from(pdu.bytes));
  }

  #switchIn({ leg, successor }: InSuccessor): void {
    this.#in?.close();
    this.#in = leg;
    this.#nextIn = undefined;
    this.#inState = 'opened';
    this.inflow.restart(successor);
    leg.write(encodeRts('IN_R1/B2', { window: this.inflow.size }));
  }

  #awaitA8(a5: Buffer): void {
    if (this.#out) this.sendRts(this.#out, a5);
    this.#outState = 'A8W';
  }

  #switchOut(successor: Cookie): void {
    const { cookie, proxy } = this.#nextOut ?? {};
    const out = this.#out;
    if (!out || successor !== cookie) {
      if (!proxy) out?.write(encodeRts('OUT_R2/B2', {}));
      // Closed gracefully first, since a reset could overtake B2.
      out?.close();
      throw wrongSuccessor();
    }
    out.write(encodeRts(proxy ? 'OUT_R1/A9' : 'OUT_R2/B1', {}));
    if (proxy) {
      this.#formerOut?.leg.close();
      this.#formerOut = { cookie: this.outflow.cookie, leg: out };
      this.#out = proxy.leg;
      this.#outLifetime = proxy.lifetime;
      this.outflow.restart(successor, proxy.window);
    } else {
      this.outflow.rename(successor);
    }
    this.startLifetime(this.#outLifetime);
    this.#nextOut = undefined;
    this.#outState = 'opened';
  }

  protected advance(): void {
    const [inbound, out] = [this.#in, this.#out];
    if (!inbound || !out) return;
    if (this.#opening !== 'lone bind') this.#sendHeld(out);
    this.deliver(inbound, this.#inState === 'B1W', () => {
      const ack = this.inflow.takeAck();
      if (ack) inbound.write(encodeRts('FlowControlAck', { ack }));
      for (const leg of [out, inbound]) leg.flush();
    });
    this.#answerIn(out);
    this.sendQueued(out);
    if (this.#opening !== 'over' && this.outflow.bytesSent > 0) {
      this.#opening = 'over';
      this.#sendHeld(out);
    }

    if (this.#outState === 'A4W') this.pleadIfOutOfRoom(out, 'client');
    if (this.#outState !== 'opened') return;
    if (this.finishedSending) return this.close();
    if (!this.expiring) return;
    this.sendRts(out, encodeRts('OUT_R1/A1', { to: 'client' }));
    this.#outState = 'A4W';
  }

  #sendHeld(out: Leg): void {
    for (const [key, pdu] of this.#held) {
      if (this.room - pdu.length < RESERVE.routine) break;
      this.#held.delete(key);
      this.sendRts(out, pdu);
    }
  }

  #answerIn(out: Leg): void {
    const asked = this.#askedIn;
    // In A8W the client may be waiting for a new IN channel on which to send A7.
    if (!asked || this.#nextIn || (this.room <= RESERVE.routine && this.#outState !== 'A8W')) return;
    if (asked === 'IN_R2') this.sendRts(out, encodeRts('IN_R2/A3', { to: 'client' }));
    else if (!this.inflow.allowsSuccessor) return;
    else {
      this.sendRts(out, encodeRts('IN_R1/A3', { to: 'client', window: asked.window, timeout: asked.timeout }));
      this.#nextIn = asked;
      this.#inState = 'A6W';
      this.awaitSetup('IN_R1/A6', RECYCLE_TIMEOUT_MS);
    }
    this.#askedIn = undefined;
  }
}

function isLoneBind(run: Buffer): boolean {
  return pduType(run) === PduType.bind && (pduFlags(run) & PduFlag.last) !== 0 && pduLength(run) === run.length;
}

function wrongSuccessor(): ProtocolError {
  return new ProtocolError('RPCH_WRONG_SUCCESSOR', 'the client did not open the successor channel that arrived');
}
