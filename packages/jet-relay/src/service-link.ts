import { JetRefusal, refusalFor, type Answer, type CandidateUrl } from '@wayleave/core/jet';
import type { RelayMessage, ServiceMessage } from '@wayleave/core/jet';
import type { Connection } from '@wayleave/net';
import { Shares, type Release } from '@wayleave/net/internal';

const MAX_OPEN_OFFERS = 2048;
const MAX_QUEUED_BYTES = 4 * 1024 * 1024;

type Settle = (outcome: Answer | Error) => void;

/** A named service's connection to this relay, over which its clients' offers go. */
export class ServiceLink {
  /** Where that service can reach this relay. */
  readonly urls: readonly CandidateUrl[];
  /** Tells the service why, and closes the link. */
  readonly evict: (refusal: JetRefusal) => void;
  readonly #connection: Connection;
  readonly #offers = new Map<string, { settle: Settle; release: Release }>();
  readonly #shares = new Shares<string>();

  constructor(connection: Connection, urls: readonly CandidateUrl[], evict: (refusal: JetRefusal) => void) {
    this.#connection = connection;
    this.urls = urls;
    this.evict = evict;
  }

  /** `settle` hears the answer, or why there is none. Each offer is followed by one `conclude`. */
  offer(message: RelayMessage & { type: 'offer' }, client: string, settle: Settle): void {
    if (!this.#connection.writable) throw new JetRefusal('JET_SERVICE_OFFLINE');
    // Half of the queue is kept for each client's first offer.
    const maxQueued = this.#shares.heldBy(client) > 0 ? MAX_QUEUED_BYTES / 2 : MAX_QUEUED_BYTES;
    if (this.#connection.writableLength > maxQueued) throw new JetRefusal('JET_BUSY');
    if (this.#offers.size >= MAX_OPEN_OFFERS) this.#makeRoomFor(client);
    const { id } = message.offer;
    this.#offers.set(id, { settle, release: this.#shares.add(client, id) });
    this.send(message);
  }

  conclude(message: RelayMessage & { type: 'complete' | 'cancel' }): void {
    this.#offers.get(message.id)?.release();
    if (this.#offers.delete(message.id)) this.send(message);
  }

  receive(message: ServiceMessage | undefined): void {
    if (message?.type === 'answer') this.#offers.get(message.answer.id)?.settle(message.answer);
    if (message?.type === 'refusal') this.#offers.get(message.id)?.settle(refusalFor(message.error));
  }

  send(message: RelayMessage): void {
    if (this.#connection.writable) this.#connection.write(JSON.stringify(message));
  }

  closed(): void {
    for (const { settle } of this.#offers.values()) settle(new JetRefusal('JET_SERVICE_OFFLINE'));
    this.#offers.clear();
  }

  #makeRoomFor(client: string): void {
    const id = this.#shares.toDisplace(client);
    if (id === undefined) throw new JetRefusal('JET_BUSY');
    this.#offers.get(id)?.settle(new JetRefusal('JET_BUSY', 'this client has the most offers open'));
    this.conclude({ type: 'cancel', id });
  }
}
