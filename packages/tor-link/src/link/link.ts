import { randomBytes, randomInt } from 'node:crypto';
import { WayleaveError, type Timer } from '@wayleave/core';
import { CellCommand, decodePaddingNegotiate, DestroyReason, PAYLOAD_LENGTH, rsaPublicDer } from '@wayleave/core/tor';
import type { Cell, CellBody, RelayIdentity } from '@wayleave/core/tor';
import { timedOut, type Connection } from '@wayleave/net';
import { clientOf } from '@wayleave/net/internal';
import { CellQueue } from './cell-queue.ts';
import { KeepAlive } from './keep-alive.ts';
import { Leg } from './leg.ts';
import { LinkReader } from './link-reader.ts';
import type { LinkResources, LinkSide } from './link-side.ts';
import { LinkWriter } from './link-writer.ts';
import type { OpenedLink } from './open-link.ts';

const CREATES: readonly number[] = [CellCommand.create, CellCommand.createFast, CellCommand.create2];
const CREATEDS: readonly number[] = [CellCommand.created, CellCommand.createdFast, CellCommand.created2];

/** Handshakes are slow, so a link gets this many and then waits for its next turn. */
const CREATES_PER_TURN = 8;
const ID_ATTEMPTS = 64;
const CLOSE_TIMEOUT_MS = 5000;

/** A relay's part in a link. A client takes no circuits. */
export interface LinkHost {
  identity: RelayIdentity;
  /** Must give the leg an owner, or destroy it. */
  create(leg: Leg, cell: CellBody): void;
}

/** An open link: it sorts incoming cells by circuit, and lets circuits take turns at sending. */
export class Link implements LinkSide {
  readonly version: number;
  readonly peer: RelayIdentity | undefined;
  readonly client: string;
  readonly closed: Promise<void>;
  readonly #socket: Connection;
  readonly #resources: LinkResources;
  readonly #host: LinkHost | undefined;
  readonly #legs = new Map<number, Leg>();
  readonly #reader: LinkReader;
  readonly #writer: LinkWriter;
  readonly #keepAlive: KeepAlive;
  /** Whether the ids that we choose have their top bit set. */
  readonly #choosesHigh: boolean;
  #creates = 0;
  #used = false;
  #retiring = false;
  #closeDeadline: Timer | undefined;

  constructor(opened: OpenedLink, resources: LinkResources, host?: LinkHost) {
    const { socket, version, peer, initiated } = opened;
    this.version = version;
    this.peer = peer;
    this.client = clientOf(socket.origin);
    this.#socket = socket;
    this.#resources = resources;
    this.#host = host;
    // 5.1.1. Keys of one size compare in DER as their moduli do.
    this.#choosesHigh =
      version < 4 && host && peer
        ? rsaPublicDer(host.identity.rsaKey).compare(rsaPublicDer(peer.rsaKey)) > 0
        : initiated;
    this.#writer = new LinkWriter(socket, version, resources);
    this.#reader = new LinkReader(socket, version, resources, {
      relay: (circuitId, payloads, early) => this.#toOwner(circuitId, (leg) => leg.owner.relay(payloads, early)),
      cell: (cell) => this.#receive(cell),
    });
    this.#keepAlive = new KeepAlive(
      {
        takeActivity: () => this.#takeActivity(),
        sendPadding: () => this.#sendAlone(0, CellCommand.padding, randomBytes(PAYLOAD_LENGTH)),
        closeIdle: () => this.close(),
        closeSilent: (afterMs) => this.cut(timedOut('a silent link', afterMs)),
      },
      initiated ? 'initiator' : 'responder',
      resources.clock,
    );
    this.closed = new Promise((resolve) => {
      const onClose = (): void => resolve(this.#finish());
      if (socket.destroyed || socket.readableEnded) process.nextTick(onClose);
      else socket.once('end', onClose).once('close', onClose);
    });
  }

  /** False once it is closing, or is to close when its circuits have. */
  get isUsable(): boolean {
    return !this.#retiring && this.#socket.writable;
  }

  /** For a circuit that we start. */
  openLeg(): Leg {
    const half = this.#halfOfIds;
    for (let attempt = 0; attempt < ID_ATTEMPTS && this.isUsable; attempt++) {
      const id = this.#choosesHigh ? half + randomInt(half) : randomInt(1, half);
      if (!this.#legs.has(id)) return this.#addLeg(id);
    }
    throw this.isUsable
      ? new WayleaveError('TOR_NO_CIRCUIT_ID', 'the link is full', { fault: 'local' })
      : this.#breakage;
  }

  /** Takes no more circuits, and closes when the last has ended. */
  retire(): void {
    this.#retiring = true;
    if (this.#legs.size === 0) this.close();
  }

  /** Sends what is queued, and closes. */
  close(): void {
    if (this.#closeDeadline || this.#socket.destroyed) return;
    this.#retiring = true;
    this.#closeDeadline = this.#resources.clock.after(CLOSE_TIMEOUT_MS, () => this.#socket.destroy());
    this.#writer.end();
  }

  cut(error: Error): void {
    this.#socket.destroy(error);
  }

  schedule(queue: CellQueue): void {
    this.#writer.schedule(queue);
  }

  sendDestroy(circuitId: number, reason: number): void {
    this.#sendAlone(circuitId, CellCommand.destroy, Buffer.alloc(PAYLOAD_LENGTH).fill(reason, 0, 1));
  }

  remove({ id }: { id: number }): void {
    this.#legs.delete(id);
    if (this.#retiring) this.retire();
  }

  get #halfOfIds(): number {
    return this.version < 4 ? 0x8000 : 0x8000_0000;
  }

  get #breakage(): Error {
    return this.#socket.errored ?? new WayleaveError('TOR_LINK_CLOSED', 'the link was closed', { fault: 'network' });
  }

  /** A peer that leaves even such cells unread until memory is short loses the link. */
  #sendAlone(circuitId: number, command: number, payload: Buffer): void {
    const queue: CellQueue = new CellQueue(circuitId, this.#resources, () => {
      this.#writer.giveUp();
      queue.clear();
    });
    queue.push(command, payload);
    this.schedule(queue);
  }

  #addLeg(id: number): Leg {
    const leg = new Leg(id, this, this.#resources);
    this.#legs.set(id, leg);
    this.#used = true;
    return leg;
  }

  /** Cells for circuits that we do not have are dropped (5.5). */
  #toOwner(circuitId: number, deliver: (leg: Leg) => void): void {
    const leg = this.#legs.get(circuitId);
    const owner = leg?.owner;
    try {
      if (leg) deliver(leg);
    } catch (error) {
      owner?.failed(error);
    }
  }

  /** Padding and unknown cells are dropped (section 3). */
  #receive(cell: Cell): boolean {
    const { circuitId, command, payload } = cell;
    if (command === CellCommand.destroy) this.#toOwner(circuitId, (leg) => leg.ended(payload.readUInt8()));
    else if (CREATEDS.includes(command)) this.#toOwner(circuitId, (leg) => leg.owner.cell(cell));
    else if (CREATES.includes(command)) return this.#create(cell);
    else if (command === CellCommand.paddingNegotiate && this.version >= 5 && !this.peer) {
      this.#keepAlive.padWithin(decodePaddingNegotiate(payload));
    }
    return true;
  }

  #create(cell: Cell): boolean {
    const id = cell.circuitId;
    if (id === 0 || this.#legs.has(id) || this.#socket.destroyed) return true;
    // Before version 4, a client may choose any id.
    const isOurs = id >= this.#halfOfIds === this.#choosesHigh && (this.version >= 4 || this.peer !== undefined);
    if (isOurs || !this.#host) this.sendDestroy(id, DestroyReason.protocol);
    else if (this.#retiring) this.sendDestroy(id, DestroyReason.hibernating);
    else this.#host.create(this.#addLeg(id), cell);
    if (++this.#creates % CREATES_PER_TURN !== 0) return true;
    this.#reader.postpone();
    return false;
  }

  #takeActivity(): { heard: boolean; wrote: boolean; used: boolean } {
    const wrote = this.#writer.wrote || this.#writer.backlog > 0;
    const activity = { heard: this.#reader.heard, wrote, used: this.#used || this.#legs.size > 0 };
    this.#reader.heard = this.#writer.wrote = this.#used = false;
    return activity;
  }

  /** A link has no half-close: the peer's end of stream is the end. */
  #finish(): void {
    this.#reader.stop();
    this.#socket.destroy();
    this.#writer.stop();
    this.#keepAlive.stop();
    this.#closeDeadline?.cancel();
    for (const leg of this.#legs.values()) leg.ended(DestroyReason.orConnClosed, this.#breakage);
  }
}
