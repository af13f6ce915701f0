// The inbound proxy of 3.2.3.
import { ReceiveWindow, SendWindow } from '../flow-control.ts';
import { BACKLOG } from '../limits.ts';
import type { PduQueue } from '../pdu-queue.ts';
import { dispatch, encodeRts, readRts, unexpectedRts, type RtsPdu } from '../rts/codec.ts';
import type { Cookie } from '../rts/commands.ts';
import { cutShort, type Leg, type Wire } from './leg.ts';
import { Party } from './party.ts';
import { alreadyRecycling, ProxyTable, type ChannelRequest, type Connect } from './proxy-table.ts';

export interface InChannelRequest extends ChannelRequest {
  /** The client's IP address, for the server. */
  client: string;
}

/** Every virtual IN channel of one proxy. */
export class InboundProxy {
  readonly #table = new ProxyTable<VirtualInChannel>();

  get size(): number {
    return this.#table.size;
  }

  /** Open_Start. Gives nothing back when the request has joined a channel that is here already (IN_R2). */
  admit(first: RtsPdu, request: InChannelRequest): Connect | undefined {
    const { owner, client, settings, serverCookie = (cookie) => cookie } = request;
    const ours = { window: settings.window, timeout: settings.connectionTimeoutMs };
    const start = (connection: Cookie, cookie: Cookie, state: ServerState, greeting: Buffer): Connect => {
      return (server) => {
        const onClosed = (): void => this.#table.delete(connection, channel);
        const channel = new VirtualInChannel(request, { server, cookie, state, greeting, onClosed });
        this.#table.add(connection, channel);
      };
    };
    return dispatch<Connect | undefined>(first, {
      'CONN/B1': ({ connection, channel, group }) => {
        this.#table.find(connection, owner);
        const b2 = { connection: serverCookie(connection), channel, group, client, ...ours };
        return start(connection, channel, 'B3W', encodeRts('CONN/B2', b2));
      },
      'IN_R1/A1': ({ connection, predecessor, successor }) => {
        const existing = this.#table.find(connection, owner, predecessor);
        existing?.adopt(request, successor);
        if (existing) return undefined;
        const a2 = { connection: serverCookie(connection), predecessor, successor, ...ours };
        return start(connection, successor, 'B2W', encodeRts('IN_R1/A2', a2));
      },
    });
  }
}

type ServerState = 'B3W' | 'B2W' | 'opened';

/** `replaced` is IN_R1's predecessor, and `gone` a client that has closed: both still drain into the server. */
type ClientState = 'opened' | 'A5W' | 'replaced' | 'gone';

interface Start {
  server: Wire;
  cookie: Cookie;
  state: ServerState;
  greeting: Buffer;
  onClosed: () => void;
}

class VirtualInChannel extends Party {
  readonly owner: string;
  readonly #server: Leg;
  readonly #inflow: ReceiveWindow;
  readonly #outflow: SendWindow;
  /** A fast client asks for the next before this proxy has seen the last one take over, so there can be two. */
  readonly #successors: { leg: Leg; cookie: Cookie }[] = [];
  #client: Leg;
  #serverState: ServerState;
  #clientState: ClientState = 'opened';

  constructor(request: ChannelRequest, { server, cookie, state, greeting, onClosed }: Start) {
    super(request.clock, onClosed);
    this.owner = request.owner;
    this.#inflow = new ReceiveWindow(request.settings.window, cookie);
    this.#outflow = new SendWindow(cookie);
    this.#serverState = state;
    this.#client = this.#attachClient(request);
    this.#server = this.attach(server, {
      banner: true,
      rts: (pdu) => this.#fromServer(pdu),
      closed: (error) => this.close(error ?? (this.#serverState === 'B3W' ? cutShort('by the server') : undefined)),
    });
    this.handle(() => this.#server.write(greeting));
    if (state === 'B3W') this.awaitSetup('CONN/B3', request.settings.setupTimeoutMs);
  }

  precedes(predecessor: Cookie): boolean {
    return predecessor === (this.#successors.at(-1) ?? this.#inflow).cookie;
  }

  adopt(request: ChannelRequest, cookie: Cookie): void {
    const allowed = { opened: 1, A5W: 2, replaced: 0, gone: 0 }[this.#clientState];
    if (this.#successors.length >= allowed) throw alreadyRecycling();
    this.handle(() => {
      const leg = this.#attachClient(request);
      leg.paused = true;
      this.#successors.push({ leg, cookie });
    });
  }

  #attachClient({ wire, contentLength }: ChannelRequest): Leg {
    const leg: Leg = this.attach(wire, {
      contentLength,
      rpc: (run) => {
        this.#inflow.receive(run.length);
        this.#outflow.queue.push(run);
      },
      rts: (pdu) => this.#fromClient(pdu),
      closed: (error) => {
        if (error || leg !== this.#client || this.#serverState === 'B3W') return this.close(error);
        this.#clientState = 'gone';
      },
    });
    return leg;
  }

  #fromClient(pdu: RtsPdu): void {
    // These pass even while the channel is plugged: the OUT channel must not wait for this one to be recycled.
    if (pdu.destination === 'server' || pdu.destination === 'outProxy') {
      this.#inflow.noteIfPlea(readRts(pdu, 'FlowControlAckWithDestination')?.ack.channel);
      const a7 = readRts(pdu, 'OUT_R2/A7');
      return this.#server.write(a7 ? encodeRts('OUT_R2/A8', a7) : pdu.bytes);
    }
    dispatch(pdu, {
      Ping: () => {},
      // TCP probes the server more often than any interval that this PDU can ask for.
      KeepAlive: () => {},
      'IN_R2/A5': this.#clientState === 'A5W' && (({ successor }) => this.#switchClient(successor)),
      'IN_R1/A5':
        this.#clientState === 'opened' &&
        (({ successor }) => {
          this.#clientState = 'replaced';
          this.#client.close();
          this.#server.write(encodeRts('IN_R1/A6', { successor }));
        }),
    });
  }

  #switchClient(cookie: Cookie): void {
    const successor = this.#successors.shift();
    this.#clientState = 'opened';
    if (successor?.cookie !== cookie) return successor?.leg.close();
    this.#client.close();
    this.#client = successor.leg;
    this.#inflow.restart(cookie);
  }

  #fromServer(pdu: RtsPdu): void {
    if ((pdu.destination ?? 'inProxy') !== 'inProxy') throw unexpectedRts(pdu);
    const unplug = ({ window }: { window: number }): void => {
      this.cancel('setup');
      this.#serverState = 'opened';
      this.#outflow.restart(this.#outflow.cookie, window);
    };
    dispatch(pdu, {
      FlowControlAck: ({ ack }) => this.#outflow.acknowledge(ack),
      FlowControlAckWithDestination: ({ ack }) => this.#outflow.acknowledge(ack),
      'CONN/B3': this.#serverState === 'B3W' && unplug,
      'IN_R1/B2': this.#serverState === 'B2W' && unplug,
    });
  }

  protected queues(): PduQueue[] {
    return [this.#outflow.queue];
  }

  protected advance(): void {
    this.#inflow.consume(this.#outflow.flush(this.#server));
    this.#client.paused = this.#inflow.backlog > BACKLOG.pause;
    if (this.#serverState !== 'opened') return;

    if (this.#clientState === 'replaced' || this.#clientState === 'gone') {
      if (this.#outflow.queue.bytes > 0) return;
      if (this.#clientState === 'replaced') this.#server.write(encodeRts('IN_R1/B1', {}));
      return this.close();
    }
    const ack = this.#inflow.takeAck();
    if (ack) this.#server.write(encodeRts('FlowControlAckWithDestination', { to: 'client', ack }));

    const [successor] = this.#successors;
    if (successor && this.#clientState === 'opened' && this.#inflow.allowsSuccessor) {
      // 3.2.3.5.5.1 leaves this PDU out, and the sequence cannot go on without it.
      this.#server.write(encodeRts('IN_R2/A2', { successor: successor.cookie }));
      this.#outflow.rename(successor.cookie);
      this.#clientState = 'A5W';
    }
  }
}
