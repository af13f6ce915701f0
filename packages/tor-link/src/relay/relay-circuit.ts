import { codeOf, ProtocolError, WayleaveError, type Timer } from '@wayleave/core';
import { DestroyReason, hopLayers, MAX_RELAY_EARLY, PAYLOAD_LENGTH, RelayCommand } from '@wayleave/core/tor';
import type { CellBody, HopLayers, NextRelay, Peeled, RelayMessage } from '@wayleave/core/tor';
import type { ConsensusParams } from '@wayleave/core/tor/internal';
import { timedOut } from '@wayleave/net';
import type { Agreement, Dialect, Extension } from '../circuit/dialect.ts';
import { congestionControl, fixedWindows } from '../circuit/flow-control.ts';
import { circuitEnded } from '../circuit/reasons.ts';
import type { Leg, LegOwner } from '../link/leg.ts';
import type { Link } from '../link/link.ts';
import type { MemoryBudget } from '../link/memory-budget.ts';
import type { MeetingCircuit, MeetingPoints } from '../onion/meeting-points.ts';
import { RelayEdge, type StreamServices } from './relay-edge.ts';

const EXTEND_TIMEOUT_MS = 25_000;

export interface CircuitServices extends StreamServices {
  dialect: Dialect;
  budget: MemoryBudget;
  fingerprint: Buffer;
  consensusParams(): ConsensusParams;
  meetings: MeetingPoints<RelayCircuit>;
  linkTo(next: NextRelay, client: string): Promise<Link>;
  /** Logs and counts. */
  report(what: string, error: unknown): void;
  forget(circuit: RelayCircuit): void;
}

/** The part of a circuit beyond this relay. */
interface Onward {
  leg?: Leg;
  /** Set until the next relay has answered. */
  pending?: { extension: Extension; deadline: Timer } | undefined;
}

const EXTEND_FAILURES: Record<string, number> = {
  TOR_WRONG_IDENTITY: DestroyReason.orIdentity,
  TOR_NO_CIRCUIT_ID: DestroyReason.resourceLimit,
  TOR_RESOURCE_LIMIT: DestroyReason.resourceLimit,
  SHUTTING_DOWN: DestroyReason.hibernating,
};

const breach = (code: string, message: string): ProtocolError => new ProtocolError(code, message);

/** One circuit at a relay. It owns the leg towards the client, and the next one if there is one. */
export class RelayCircuit implements LegOwner, MeetingCircuit<RelayCircuit> {
  readonly isFirstHop: boolean;
  readonly nonce: Buffer | undefined;
  readonly hasCongestionControl: boolean;
  readonly #back: Leg;
  readonly #layers: HopLayers;
  readonly #services: CircuitServices;
  readonly #end: RelayEdge;
  #onward: Onward | undefined;
  /** The other half of a rendezvous. */
  #joined: RelayCircuit | undefined;
  #earlyCells = 0;
  /** Of the run that is being peeled. */
  #early = false;
  #closed = false;

  constructor(
    back: Leg,
    { keyMaterial, nonce, congestion }: Agreement,
    isFirstHop: boolean,
    services: CircuitServices,
  ) {
    const layers = (this.#layers = hopLayers(keyMaterial));
    this.isFirstHop = isFirstHop;
    this.nonce = nonce;
    this.hasCongestionControl = congestion !== undefined;
    this.#back = back;
    this.#services = services;
    this.#end = new RelayEdge(services, {
      isFirstHop,
      client: back.link.client,
      outbound: layers.backward,
      inbound: layers.forward,
      budget: services.budget,
      flowControl: congestion
        ? congestionControl(congestion, 'exit', services.clock)
        : fixedWindows(services.dialect.acceptsUnprovenSendmes),
      transmit: (payloads) => this.#sendBack(payloads),
      receive: (message) => this.#control(message),
      failed: (error) => this.failed(error),
      silent: (afterMs) => this.#abort(DestroyReason.timeout, timedOut('a silent client', afterMs)),
      shed: () => this.shed(),
    });
    back.owner = this;
  }

  get isExtended(): boolean {
    return this.#onward !== undefined;
  }

  send(command: number, data: Buffer): void {
    this.#end.edge.send({ command, streamId: 0, data });
  }

  joinTo(other: RelayCircuit): void {
    this.#joined = other;
  }

  finish(): void {
    this.ended(DestroyReason.finished);
  }

  leave(): void {
    this.#end.leave();
  }

  relay(payloads: Buffer, early: boolean): void {
    if (early && (this.#earlyCells += payloads.length / PAYLOAD_LENGTH) > MAX_RELAY_EARLY) {
      throw breach('TOR_RELAY_EARLY', `a circuit sent more than ${MAX_RELAY_EARLY} RELAY_EARLY cells`);
    }
    this.#early = early;
    this.#end.heard = true;
    this.#layers.forward.peel(payloads, this.#peeled);
    this.#end.edge.settle();
  }

  cell(): void {
    throw breach('TOR_UNEXPECTED_CELL', "a CREATED cell came from the client's side");
  }

  ended(reason: number): void {
    this.#close(reason, circuitEnded(reason));
  }

  failed(error: unknown): void {
    this.#abort(codeOf(error) === undefined ? DestroyReason.internal : DestroyReason.protocol, error);
  }

  shed(): void {
    const details = { fault: 'local', hint: 'raise --max-memory if its readers are only slow' } as const;
    const error = new WayleaveError('TOR_RESOURCE_LIMIT', 'memory is short, and its data had waited longest', details);
    this.#abort(DestroyReason.resourceLimit, error, true);
  }

  displace(): void {
    const details = { fault: 'local', hint: 'raise --max-circuits' } as const;
    const error = new WayleaveError('TOR_RESOURCE_LIMIT', 'the relay is full, and its link had the most', details);
    this.#abort(DestroyReason.resourceLimit, error, true);
  }

  readonly #peeled: Peeled = {
    recognized: (payloads, offset) => this.#end.edge.receive(payloads, offset),
    unrecognized: (payloads) => {
      const leg = this.#onward?.leg;
      if (leg) leg.sendRelay(payloads, this.#early && leg.link.version > 1);
      else if (this.#joined) this.#joined.#sendBack(payloads);
      else if (!this.#closed)
        throw breach('TOR_BAD_DIGEST', 'a relay cell was not recognized at the end of its circuit');
    },
  };

  #sendBack(payloads: Buffer): void {
    this.#layers.backward.crypt(payloads);
    this.#back.sendRelay(payloads);
  }

  #control(message: RelayMessage): void {
    if (message.command === RelayCommand.truncate) this.#truncate(DestroyReason.requested, true);
    else if (message.command === RelayCommand.extend || message.command === RelayCommand.extend2) this.#extend(message);
    else this.#services.meetings.receive(this, message);
  }

  #extend(message: RelayMessage): void {
    const { dialect, clock, fingerprint } = this.#services;
    if (!this.#early && this.#back.link.version > 1)
      throw breach('TOR_RELAY_EARLY', 'EXTEND came in a plain RELAY cell');
    if (this.#onward) throw breach('TOR_BAD_EXTEND', 'the circuit has been extended already');
    if (this.#services.meetings.isEngaged(this)) throw breach('TOR_BAD_EXTEND', 'a meeting point cannot be extended');
    const extension = dialect.extension(message);
    const { next } = extension;
    // 5.3
    const excluded = [Buffer.alloc(20), fingerprint, this.#back.link.peer?.fingerprint];
    if (excluded.some((each) => each?.equals(next.fingerprint))) {
      throw breach('TOR_BAD_EXTEND', 'EXTEND names no relay, this one, or the one before');
    }

    const deadline = clock.after(EXTEND_TIMEOUT_MS, () => this.#truncate(DestroyReason.timeout));
    const onward: Onward = (this.#onward = { pending: { extension, deadline } });
    this.#services
      .linkTo(next, this.#back.link.client)
      .then((link) => {
        if (this.#onward !== onward) return;
        onward.leg = link.openLeg();
        onward.leg.owner = this.#ownerOf(onward);
        onward.leg.send(extension.create);
      })
      .catch((error: unknown) => {
        if (this.#onward !== onward) return;
        this.#services.report('a circuit was not extended', error);
        this.#truncate(EXTEND_FAILURES[codeOf(error) ?? ''] ?? DestroyReason.connectFailed);
      });
  }

  #ownerOf(onward: Onward): LegOwner {
    return {
      relay: (payloads, early) => {
        if (early) throw breach('TOR_RELAY_EARLY', 'a RELAY_EARLY cell came towards the client');
        if (onward.pending) throw breach('TOR_UNEXPECTED_CELL', 'a relay cell came before CREATED');
        this.#sendBack(payloads);
      },
      cell: (created: CellBody) => {
        if (!onward.pending) throw breach('TOR_UNEXPECTED_CELL', 'a second CREATED cell came');
        const { extension, deadline } = onward.pending;
        deadline.cancel();
        onward.pending = undefined;
        this.#end.edge.send(extension.extended(created));
      },
      ended: (reason) => this.#truncate(reason),
      failed: (error) => this.failed(error),
      shed: () => this.shed(),
    };
  }

  /** Lets go of what lies beyond, and tells the client why (5.4). */
  #truncate(reason: number, asked = false): void {
    this.#dropOnward(reason, !asked);
    this.send(RelayCommand.truncated, Buffer.of(reason));
  }

  #dropOnward(reason: number, discard: boolean): void {
    const onward = this.#onward;
    this.#onward = undefined;
    onward?.pending?.deadline.cancel();
    onward?.leg?.destroy(reason, { discard });
  }

  #abort(reason: number, error: unknown, discard = false): void {
    if (this.#closed) return;
    this.#services.report('a circuit was destroyed', error);
    this.#close(reason, circuitEnded(reason), discard);
  }

  #close(reason: number, forStreams: Error, discard = false): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#end.close(forStreams);
    this.#back.destroy(reason, { discard });
    this.#dropOnward(reason, discard);
    this.#services.meetings.forget(this);
    this.#services.forget(this);
    if (this.#joined) this.#joined.#close(reason, forStreams, discard);
  }
}
