// `/jet/serve/NAME`: a service proves its key, claims the name and then waits for offers.
import { randomBytes } from 'node:crypto';
import { decodeServiceMessage, JetRefusal, parseCandidateUrl, verifyFor } from '@wayleave/core/jet';
import type { RelayMessage, ServiceMessage } from '@wayleave/core/jet';
import { nextMessage, onMessages } from '@wayleave/net/websocket';
import type { Arrival } from './arrival.ts';
import type { Guard } from './guard.ts';
import { NameLease, type LeaseSettings } from './name-lease.ts';
import type { RelayUrls } from './relay-urls.ts';
import { ServiceLink } from './service-link.ts';
import type { OfferedService } from './store/records.ts';

export const SIGNALLING = { messages: true, maxMessageBytes: 16 * 1024 } as const;

export interface ServicesSettings extends LeaseSettings {
  guard: Guard;
  urls: RelayUrls;
}

type Meets = (ServiceMessage & { type: 'claim' })['meets'];

export interface LinkedService {
  link: ServiceLink;
  service: OfferedService;
  meets: Meets | undefined;
}

/** The named services whose links end at this relay. */
export class Services {
  readonly #links = new Map<string, LinkedService>();
  readonly #settings: ServicesSettings;

  constructor(settings: ServicesSettings) {
    this.#settings = settings;
  }

  get size(): number {
    return this.#links.size;
  }

  get(name: string): LinkedService | undefined {
    return this.#links.get(name);
  }

  async serve(arrival: Arrival, name: string): Promise<void> {
    const { credential, expiresAt } = await this.#settings.guard.authorize(arrival, { name });
    const connection = arrival.admit(SIGNALLING);
    try {
      const challenge = randomBytes(24).toString('base64url');
      connection.write(JSON.stringify({ type: 'challenge', challenge } satisfies RelayMessage));
      const claim = decodeServiceMessage(await nextMessage(connection));
      if (claim?.type !== 'claim' || !verifyFor('claim', `${name} ${challenge}`, claim.key, claim.signature)) {
        throw new JetRefusal('JET_BAD_REQUEST', 'the claim is not signed by its key');
      }
      await this.#register(arrival, { name, key: claim.key, pass: { credential, expiresAt } }, claim);
    } catch (error) {
      if (!(error instanceof JetRefusal)) throw error;
      await evict(arrival, error);
    }
  }

  /** Only records with a code are rate-limited, and on an open relay any stranger can cause these. */
  #limitedAs(code: string): object {
    return this.#settings.guard.isOpen ? { code } : {};
  }

  async #register(arrival: Arrival, service: OfferedService, claim: ServiceMessage & { type: 'claim' }): Promise<void> {
    const { name, pass } = service;
    const { passes } = this.#settings.guard;
    const lapse = passes.lapseOf(pass);
    if (lapse) throw lapse;
    const { session } = arrival;
    const { connection } = session;
    const lease = new NameLease(service, arrival.client, this.#settings);
    const leave = (forGood: boolean): void => {
      if (this.#links.get(name)?.link !== link) return;
      this.#links.delete(name);
      lease.release(forGood);
      link.closed();
      session.log.info(this.#limitedAs('JET_SERVICE_LEFT'), 'a service left');
    };
    const urls = this.#settings.urls.for(arrival, parseCandidateUrl(claim.url));
    const link = new ServiceLink(connection, urls, (refusal) => {
      leave(false);
      void evict(arrival, refusal);
    });

    await lease.acquire(claim.standBy, link.evict);
    this.#links.get(name)?.link.evict(new JetRefusal('JET_REPLACED'));
    this.#links.set(name, { link, service, meets: claim.meets });
    if (connection.destroyed) return leave(false);
    session.established();
    session.log.info(this.#limitedAs('JET_NAME_CLAIMED'), 'a service claimed its name');
    link.send({ type: 'claimed' });
    onMessages(connection, (message) => link.receive(decodeServiceMessage(message)));
    connection.on('close', () => leave(false));
    connection.on('end', () => {
      leave(true);
      connection.end();
    });
    session.onDrain(() => {
      leave(false);
      void arrival.close();
    });
    const watch = passes.watch(pass, (refusal) => {
      leave(true);
      void evict(arrival, refusal);
    });
    connection.once('close', () => watch.cancel());
  }
}

function evict(arrival: Arrival, refusal: JetRefusal): Promise<void> {
  arrival.session.report(refusal);
  return arrival.close(Buffer.from(JSON.stringify({ type: 'error', error: refusal.code } satisfies RelayMessage)));
}
