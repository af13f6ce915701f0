import { CellCommand, DestroyReason, PAYLOAD_LENGTH, type CellBody } from '@wayleave/core/tor';
import { CellQueue } from './cell-queue.ts';
import type { LinkResources, LinkSide } from './link-side.ts';

/** The circuit that a leg belongs to. What it is given are views, good only until it returns. */
export interface LegOwner {
  relay(payloads: Buffer, early: boolean): void;
  /** CREATED, of any kind. */
  cell(cell: CellBody): void;
  /** A DESTROY cell came, or the link closed. */
  ended(reason: number, linkError?: Error): void;
  /** `relay` or `cell` threw. */
  failed(error: unknown): void;
  /** Its data has waited too long, and memory is short. */
  shed(): void;
}

const UNOWNED: LegOwner = { relay() {}, cell() {}, ended() {}, failed() {}, shed() {} };

/** One circuit's stretch over one link. */
export class Leg {
  readonly id: number;
  readonly link: LinkSide;
  owner = UNOWNED;
  readonly #queue: CellQueue;
  #open = true;
  #reason: number = DestroyReason.none;

  constructor(id: number, link: LinkSide, resources: LinkResources) {
    this.id = id;
    this.link = link;
    this.#queue = new CellQueue(id, resources, () => this.#shed());
  }

  send({ command, payload }: CellBody): void {
    const padded = Buffer.alloc(PAYLOAD_LENGTH);
    padded.set(payload);
    this.#enqueue(command, padded);
  }

  /** The payloads are copied. */
  sendRelay(payloads: Buffer, early = false): void {
    this.#enqueue(early ? CellCommand.relayEarly : CellCommand.relay, payloads);
  }

  /** Sends DESTROY behind the cells that wait or, with `discard`, in place of them. */
  destroy(reason: number, { discard = false } = {}): void {
    if (!this.#open) return;
    this.#reason = reason;
    if (discard) this.#queue.clear();
    if (this.#queue.isEmpty) this.link.sendDestroy(this.id, reason);
    else this.send({ command: CellCommand.destroy, payload: Buffer.of(reason) });
    this.#leave();
  }

  /** The other side has let go of it. */
  ended(reason: number, linkError?: Error): void {
    const { owner } = this;
    this.#queue.clear();
    this.#leave();
    owner.ended(reason, linkError);
  }

  #enqueue(command: number, payloads: Buffer): void {
    if (!this.#open) return;
    this.#queue.push(command, payloads);
    this.link.schedule(this.#queue);
  }

  #leave(): void {
    this.#open = false;
    this.owner = UNOWNED;
    this.link.remove(this);
  }

  #shed(): void {
    this.owner.shed();
    if (this.#queue.isEmpty) return;
    // The circuit had ended already, and its DESTROY is among the cells that now go.
    this.#queue.clear();
    this.link.sendDestroy(this.id, this.#reason);
  }
}
