import { formatAddress, ProtocolError, toError, WayleaveError, type Clock } from '@wayleave/core';
import { DestroyReason, hopLayers, MAX_RELAY_EARLY, PAYLOAD_LENGTH, RelayCommand } from '@wayleave/core/tor';
import type { CellBody, RelayMessage, TorHop } from '@wayleave/core/tor';
import { congestionParameters, type ConsensusParams } from '@wayleave/core/tor/internal';
import { atHop, guardStep, timedOut, type DialOptions } from '@wayleave/net';
import { requireCommand, type Agreement, type Dialect } from '../circuit/dialect.ts';
import { congestionControl, fixedWindows } from '../circuit/flow-control.ts';
import { circuitEnded } from '../circuit/reasons.ts';
import type { Leg, LegOwner } from '../link/leg.ts';
import type { Link } from '../link/link.ts';
import type { MemoryBudget } from '../link/memory-budget.ts';
import { CircuitWatch } from './circuit-watch.ts';
import { ClientHop } from './client-hop.ts';

export const labelOf = ({ address }: TorHop): string => `tor://${formatAddress(address)}`;

/** The one answer that a circuit is waiting for. */
interface Awaited {
  /** The index of the hop that will send it, or -1 for a cell on the link. */
  from: number;
  command: number;
  /** Who is to blame if it does not come. */
  blame: TorHop;
  take(answer: Buffer): void;
  reject(error: Error): void;
}

interface PathResources {
  budget: MemoryBudget;
  clock: Clock;
  consensusParams(): ConsensusParams;
}

/** A client's circuit as the cells see it: its layers, and how it grows, shrinks and ends. It has its link to itself. */
export class ClientPath implements LegOwner {
  readonly hops: ClientHop[] = [];
  readonly closed: Promise<Error>;
  /** Why it ended, once it has. */
  failure: Error | undefined;
  /** True once it is to close as soon as nothing uses it. */
  retiring = false;
  readonly #first: TorHop;
  readonly #link: Link;
  readonly #leg: Leg;
  readonly #dialect: Dialect;
  readonly #resources: PathResources;
  readonly #watch: CircuitWatch;
  #onClosed: (failure: Error) => void = () => {};
  #awaited: Awaited | undefined;
  #earlyLeft = MAX_RELAY_EARLY;
  #extending = false;

  constructor(first: TorHop, link: Link, dialect: Dialect, resources: PathResources) {
    this.#first = first;
    this.#link = link;
    this.#dialect = dialect;
    this.#resources = resources;
    this.#leg = link.openLeg();
    this.#leg.owner = this;
    this.closed = new Promise((resolve) => (this.#onClosed = resolve));
    this.#watch = new CircuitWatch(
      {
        isBusy: () => this.hops.some((hop) => hop.isBusy),
        ping: () => this.hops.filter((hop) => hop.isBusy).forEach((hop) => hop.ping()),
        closeIdle: () => this.close(),
        closeSilent: (afterMs) => link.cut(timedOut('a silent circuit', afterMs)),
      },
      resources.clock,
    );
  }

  /** Creates the circuit at its first hop, or extends it. A failure ends the circuit. */
  async add(relay: TorHop, options: DialOptions): Promise<ClientHop> {
    const handshake = this.#dialect.greet(relay, congestionParameters(this.#resources.consensusParams()));
    const last = this.hops.at(-1);
    const command = last ? handshake.answers.relay : handshake.answers.cell;
    const request = last && handshake.extend();
    if (last && this.#earlyLeft === 0) {
      throw new WayleaveError('TOR_CIRCUIT_FULL', 'the circuit has no RELAY_EARLY cell left', { fault: 'user' });
    }
    const added = this.#expect({ from: this.hops.length - 1, command, blame: relay }, options, (answer) => {
      return this.#append(relay, handshake.finish(answer));
    });
    // Over a version 1 link, the first relay knows no RELAY_EARLY.
    this.#extending = this.#link.version > 1;
    if (request) last.edge.send(request);
    else this.#leg.send(handshake.create);
    this.#extending = false;
    return added;
  }

  /** Keeps the hops up to and with this one. */
  truncateAfter(hop: ClientHop, options: DialOptions): Promise<void> {
    const from = this.hops.indexOf(hop);
    const done = this.#expect({ from, command: RelayCommand.truncated, blame: hop.relay }, options, () => {
      for (const cut of this.hops.splice(from + 1)) cut.close(circuitEnded(DestroyReason.requested));
    });
    // The text gives TRUNCATE no body, but tor destroys the circuit unless there is a reason to pass on.
    hop.edge.send({ command: RelayCommand.truncate, streamId: 0, data: Buffer.of(DestroyReason.none) });
    return done;
  }

  /** Closes a retiring circuit if that was its last use. */
  released(): void {
    if (this.retiring && !this.hops.some((hop) => hop.isBusy)) this.close();
  }

  close(failure: Error = new WayleaveError('TOR_CIRCUIT_CLOSED', 'the circuit was closed', { fault: 'local' })): void {
    if (this.failure) return;
    this.failure = failure;
    this.#watch.stop();
    this.#awaited?.reject(failure);
    for (const hop of this.hops) hop.close(failure);
    // The origin of a circuit never says why (5.4).
    this.#leg.destroy(DestroyReason.none);
    this.#link.close();
    this.#onClosed(failure);
  }

  relay(payloads: Buffer, early: boolean): void {
    if (early) throw new ProtocolError('TOR_RELAY_EARLY', 'a RELAY_EARLY cell came towards the client');
    this.#watch.heard = true;
    this.#peel(0, payloads);
  }

  cell(cell: CellBody): void {
    const awaited = this.#awaited?.from === -1 ? this.#awaited : undefined;
    const payload = requireCommand(cell, awaited?.command ?? -1);
    awaited?.take(Buffer.from(payload));
  }

  ended(reason: number, linkError?: Error): void {
    if (linkError) this.close(atHop(linkError, labelOf(this.#first)));
    else this.failed(circuitEnded(reason, this.#awaited !== undefined));
  }

  failed(error: unknown): void {
    this.close(atHop(error, labelOf(this.#awaited?.blame ?? this.#first)));
  }

  shed(): void {
    this.failed(circuitEnded(DestroyReason.resourceLimit));
  }

  #expect<T>(wanted: Omit<Awaited, 'take' | 'reject'>, options: DialOptions, use: (answer: Buffer) => T): Promise<T> {
    if (this.failure) throw this.failure;
    if (this.#awaited) throw new WayleaveError('TOR_CIRCUIT_BUSY', 'the circuit is being changed', { fault: 'user' });
    return new Promise((resolve, reject) => {
      const done = guardStep('the circuit handshake', options, (error) => this.failed(toError(error)));
      this.#awaited = {
        ...wanted,
        // At once, since the very next cell may need the result.
        take: (answer) => {
          resolve(use(answer));
          this.#awaited = undefined;
          done();
        },
        reject(error) {
          done();
          reject(error);
        },
      };
    });
  }

  #append(relay: TorHop, { keyMaterial, congestion }: Agreement): ClientHop {
    const { budget, clock } = this.#resources;
    const index = this.hops.length;
    const hop = new ClientHop(relay, hopLayers(keyMaterial), {
      budget,
      flowControl: congestion
        ? congestionControl(congestion, 'client', clock)
        : fixedWindows(this.#dialect.acceptsUnprovenSendmes),
      transmit: (payloads) => this.#transmit(index, payloads),
      receive: (message) => this.#receive(index, message),
      noticed: (name) => {
        this.retiring ||= name === 'leaving';
        this.released();
      },
      idle: () => process.nextTick(() => this.released()),
      shed: () => this.shed(),
    });
    this.hops.push(hop);
    return hop;
  }

  #transmit(index: number, payloads: Buffer): void {
    for (let at = index; at >= 0; at--) this.hops[at]?.layers.forward.crypt(payloads);
    this.#watch.sent = true;
    // The first cells past the first hop all go as RELAY_EARLY, which hides the circuit's length (5.6).
    const earlyCells = index > 0 || this.#extending ? Math.min(this.#earlyLeft, payloads.length / PAYLOAD_LENGTH) : 0;
    const split = earlyCells * PAYLOAD_LENGTH;
    this.#earlyLeft -= earlyCells;
    if (split > 0) this.#leg.sendRelay(payloads.subarray(0, split), true);
    if (split < payloads.length) this.#leg.sendRelay(payloads.subarray(split));
  }

  /** From the nearest hop to the farthest: the text of 5.5 has it backwards. */
  #peel(index: number, payloads: Buffer): void {
    const hop = this.hops[index];
    if (!hop) throw new ProtocolError('TOR_BAD_DIGEST', 'a relay cell came that no hop has signed');
    hop.layers.backward.peel(payloads, {
      recognized: (plain, offset) => hop.edge.receive(plain, offset),
      unrecognized: (rest) => this.#peel(index + 1, rest),
    });
    hop.edge.settle();
  }

  #receive(index: number, { command, data }: RelayMessage): void {
    const awaited = this.#awaited?.from === index ? this.#awaited : undefined;
    if (awaited?.command === command) return awaited.take(data);
    if (command === RelayCommand.truncated) {
      const lost = this.hops[index + 1]?.relay ?? awaited?.blame ?? this.#first;
      this.close(atHop(circuitEnded(data[0] ?? DestroyReason.none, awaited !== undefined), labelOf(lost)));
    } else if (command === RelayCommand.extended || command === RelayCommand.extended2) {
      throw new ProtocolError('TOR_UNEXPECTED_CELL', 'a relay extended the circuit unasked');
    }
  }
}
