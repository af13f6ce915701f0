import { JetRefusal, refusalFor, type Answer, type CandidateUrl } from '@wayleave/core/jet';
import type { RelayMessage, ServiceMessage } from '@wayleave/core/jet';
import type { Connection } from '@wayleave/net';

const MAX_OPEN_OFFERS = 2048;
const MAX_QUEUED_BYTES = 4 * 1024 * 1024;

/** A named service's connection to this relay, over which its clients' offers go. */
export class ServiceLink {
  /** Where that service can reach this relay. */
  readonly urls: readonly CandidateUrl[];
  /** Tells the service why, and closes the link. */
  readonly evict: (refusal: JetRefusal) => void;
  readonly #connection: Connection;
  readonly #offers = new Map<string, (outcome: Answer | Error) => void>();

  constructor(connection: Connection, urls: readonly CandidateUrl[], evict: (refusal: JetRefusal) => void) {
    this.#connection = connection;
    this.urls = urls;
    this.evict = evict;
  }

  /** `settle` hears the answer, or why there is none. Each offer is followed by one `conclude`. */
  offer(message: RelayMessage & { type: 'offer' }, settle: (outcome: Answer | Error) => void): void {
    if (!this.#connection.writable) throw new JetRefusal('JET_SERVICE_OFFLINE');
    if (this.#offers.size >= MAX_OPEN_OFFERS || this.#connection.writableLength > MAX_QUEUED_BYTES) {
      throw new JetRefusal('JET_BUSY');
    }
    this.#offers.set(message.offer.id, settle);
    this.send(message);
  }

  conclude(message: RelayMessage & { type: 'complete' | 'cancel' }): void {
    if (this.#offers.delete(message.id)) this.send(message);
  }

  receive(message: ServiceMessage | undefined): void {
    if (message?.type === 'answer') this.#offers.get(message.answer.id)?.(message.answer);
    if (message?.type === 'refusal') this.#offers.get(message.id)?.(refusalFor(message.error));
  }

  send(message: RelayMessage): void {
    if (this.#connection.writable) this.#connection.write(JSON.stringify(message));
  }

  closed(): void {
    for (const settle of this.#offers.values()) settle(new JetRefusal('JET_SERVICE_OFFLINE'));
    this.#offers.clear();
  }
}
