// The outbound proxy of 3.2.4.
import { ProtocolError } from '../../errors.ts';
import { ReceiveWindow } from '../flow-control.ts';
import { BACKLOG, LIFETIME_RANGE, PINGS_PER_TIMEOUT, RESERVE } from '../limits.ts';
import type { PduQueue } from '../pdu-queue.ts';
import { dispatch, encodeRts, readRts, type RtsPdu } from '../rts/codec.ts';
import type { Ack, Cookie } from '../rts/commands.ts';
import { cutShort, type Leg, type Wire } from './leg.ts';
import { OutResponse } from './out-response.ts';
import { Party } from './party.ts';
import { alreadyRecycling, ProxyTable, type ChannelRequest, type Connect } from './proxy-table.ts';

export interface OutChannelRequest extends ChannelRequest {
  /** The client takes no RTS PDU after CONN/C2 and never acks, so only TCP holds the server back. */
  quiet: boolean;
}

/** Every virtual OUT channel of one proxy. */
export class OutboundProxy {
  readonly #table = new ProxyTable<VirtualOutChannel>();

  get size(): number {
    return this.#table.size;
  }

  /** Open_Start. Gives nothing back when the request has joined a channel that is here already (OUT_R2). */
  admit(first: RtsPdu, request: OutChannelRequest): Connect | undefined {
    const { owner, settings, serverCookie = (cookie) => cookie } = request;
    // A quiet client cannot recycle, so it gets the longest lifetime there is.
    const lifetime = request.quiet ? LIFETIME_RANGE.max : settings.lifetime;
    const ours = { lifetime, window: settings.window, timeout: settings.connectionTimeoutMs };
    const start = (connection: Cookie, how: Pick<Start, 'cookie' | 'window' | 'state' | 'greeting'>): Connect => {
      return (server) => {
        const onClosed = (): void => this.#table.delete(connection, channel);
        const channel = new VirtualOutChannel(request, { ...how, server, lifetime, onClosed });
        this.#table.add(connection, channel);
      };
    };
    return dispatch<Connect | undefined>(first, {
      'CONN/A1': ({ connection, channel, window }) => {
        this.#table.find(connection, owner);
        const greeting = encodeRts('CONN/A2', { connection: serverCookie(connection), channel, ...ours });
        return start(connection, { cookie: channel, window, state: 'C1W', greeting });
      },
      'OUT_R1/A3': ({ connection, predecessor, successor, window }) => {
        const existing = this.#table.find(connection, owner, predecessor);
        existing?.adopt(request, successor, window);
        if (existing) return undefined;
        const a4 = { connection: serverCookie(connection), predecessor, successor, ...ours };
        return start(connection, { cookie: successor, window, state: 'opened', greeting: encodeRts('OUT_R1/A4', a4) });
      },
    });
  }
}

/** `replaced` is OUT_R1's predecessor. The spec's A11W, B1W and C1W of recycling are a response that is plugged. */
type State = 'C1W' | 'opened' | 'replaced';

interface Start {
  server: Wire;
  cookie: Cookie;
  /** The client's. */
  window: number;
  lifetime: number;
  state: State;
  greeting: Buffer;
  onClosed: () => void;
}

class VirtualOutChannel extends Party {
  readonly owner: string;
  readonly #server: Leg;
  readonly #inflow: ReceiveWindow;
  readonly #lifetime: number;
  readonly #quiet: boolean;
  #state: State;
  /** Where the server's PDUs go. */
  #current: OutResponse;
  /** OUT_R2's successor, until B1 makes it current. */
  #next: OutResponse | undefined;
  /** OUT_R2's predecessor after B1, until it has drained. */
  #former: OutResponse | undefined;

  constructor(request: OutChannelRequest, { server, cookie, window, lifetime, state, greeting, onClosed }: Start) {
    super(request.clock, onClosed);
    const { settings } = request;
    this.owner = request.owner;
    this.#lifetime = lifetime;
    this.#quiet = request.quiet;
    this.#state = state;
    this.#inflow = new ReceiveWindow(settings.window, cookie);
    this.#current = this.#attachClient(request, cookie, window, state === 'opened' ? 'OUT_R1/A11' : undefined);
    this.#current.outflow.ignoresWindow = this.#quiet;
    this.#server = this.attach(server, {
      banner: true,
      rpc: (run) => {
        if (this.#state !== 'opened') throw new ProtocolError('RPCH_UNEXPECTED_PDU', 'an RPC PDU came out of turn');
        this.#inflow.receive(run.length);
        this.#current.queue(run);
      },
      rts: (pdu) => this.#fromServer(pdu),
      closed: (error) => this.#onServerClosed(error),
    });
    if (!this.#quiet) this.#pingWithin(settings.connectionTimeoutMs);
    this.handle(() => {
      this.#server.write(greeting);
      if (state !== 'C1W') return;
      this.#current.unplug();
      this.#current.sendRts(encodeRts('CONN/A3', { timeout: settings.connectionTimeoutMs }));
      this.awaitSetup('CONN/C1', settings.setupTimeoutMs);
    });
  }

  precedes(predecessor: Cookie): boolean {
    return predecessor === this.#current.outflow.cookie;
  }

  adopt(request: ChannelRequest, successor: Cookie, window: number): void {
    if (this.#state !== 'opened' || this.#next || this.#current.plugged) throw alreadyRecycling();
    this.handle(() => {
      this.#next = this.#attachClient(request, successor, window, 'OUT_R2/C1');
      this.#server.write(encodeRts('OUT_R2/A4', { successor }));
    });
  }

  #attachClient(
    request: ChannelRequest,
    cookie: Cookie,
    window: number,
    last?: 'OUT_R1/A11' | 'OUT_R2/C1',
  ): OutResponse {
    const leg = this.attach(request.wire, {
      contentLength: request.contentLength,
      rts: (pdu) => {
        dispatch(pdu, last && !response.requestComplete ? { [last]: () => (response.requestComplete = true) } : {});
      },
      closed: (error) => this.close(error),
    });
    const response: OutResponse = new OutResponse(leg, cookie, window, this.#lifetime);
    return response;
  }

  #fromServer(pdu: RtsPdu): void {
    const opened = this.#state === 'opened';
    if (pdu.destination === 'client' && opened) return this.#forwardToClient(pdu);
    if (pdu.destination === 'inProxy') return this.#server.write(pdu.bytes);
    const next = this.#next;
    dispatch(pdu, {
      FlowControlAckWithDestination: pdu.destination === 'outProxy' && (({ ack }) => this.#acknowledge(ack)),
      'CONN/C1':
        this.#state === 'C1W' &&
        ((inboundProxy) => {
          this.cancel('setup');
          this.#state = 'opened';
          this.#current.sendRts(encodeRts('CONN/C2', inboundProxy));
        }),
      'OUT_R2/B1':
        !!next &&
        (() => {
          [this.#former, this.#current, this.#next] = [this.#current, next, undefined];
          this.#inflow.rename(next.outflow.cookie);
        }),
      'OUT_R2/B2':
        !!next &&
        (() => {
          next.leg.close();
          this.#next = undefined;
        }),
      'OUT_R1/A9': opened && !this.#current.plugged && (() => (this.#state = 'replaced')),
    });
  }

  #forwardToClient(pdu: RtsPdu): void {
    // An ack must not overtake the bind_ack for which the server has held it back.
    if (this.#current.outflow.bytesSent === 0) this.#drain(this.#current);
    if (!this.#quiet) return this.#current.sendRts(pdu.bytes);
    if (!readRts(pdu, 'OUT_R1/A1')) return;
    throw new ProtocolError('RPCH_LIFETIME_EXCEEDED', 'the OUT channel is used up, and this client cannot recycle it');
  }

  #acknowledge(ack: Ack): void {
    for (const response of [this.#former, this.#current]) response?.outflow.acknowledge(ack);
  }

  /** The client's acks came by way of the server, so the last of the reply has to go out without them. */
  #onServerClosed(error: Error | undefined): void {
    if (error || this.#state === 'C1W') return this.close(error ?? cutShort('by the server'));
    for (const response of [this.#former, this.#current]) if (response) response.outflow.ignoresWindow = true;
  }

  protected queues(): PduQueue[] {
    return [this.#former, this.#current].flatMap((response) => response?.outflow.queue ?? []);
  }

  protected advance(): void {
    const current = this.#current;
    if (this.#former && this.#drain(this.#former)) {
      this.#former.sendRts(encodeRts('OUT_R2/B3', {}));
      this.#former.leg.close();
      this.#former = undefined;
    }
    if (!this.#former && current.requestComplete) current.unplug();
    const drained = this.#drain(current) && !current.plugged;
    if (drained && this.#state === 'replaced') current.sendRts(encodeRts('OUT_R1/A10', {}));
    if (drained && (this.#state === 'replaced' || !this.#server.isOpen)) return this.close();

    const ack = this.#state === 'opened' && this.#inflow.takeAck();
    if (ack) this.#server.write(encodeRts('FlowControlAck', { ack }));
    this.#server.paused = this.#inflow.backlog > BACKLOG.pause;
  }

  #drain(response: OutResponse): boolean {
    this.#inflow.consume(response.flush());
    return response.outflow.queue.bytes === 0;
  }

  /** The connection time-out timer (3.2.4.6). A ping before CONN/C2 would break every known client. */
  #pingWithin(timeout: number): void {
    let before = '';
    this.repeat('ping', timeout / PINGS_PER_TIMEOUT, () => {
      const response = this.#former ?? this.#current;
      const progress = `${response.outflow.cookie} ${response.outflow.bytesSent}`;
      const idle = progress === before;
      before = progress;
      if (!idle || this.#state === 'C1W' || response.plugged || response.room < RESERVE.routine / 2) return;
      const ping = encodeRts('Ping', {});
      response.sendRts(ping);
      if (!this.#former) this.#server.write(encodeRts('PingTrafficSentNotify', { pingBytes: ping.length }));
    });
  }
}
