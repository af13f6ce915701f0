// The service's side of sections 2.3.2.1 and 2.3.2.2: gather candidates for each offer, and answer.
import { randomUUID } from 'node:crypto';
import { codeOf, explain, secretsEqual, type Clock, type HostPort } from '@wayleave/core';
import { formatCandidateUrl, JET_VERSION, JetRefusal, proofOf, readCandidates, transportsOf } from '@wayleave/core/jet';
import type { Answer, Candidate, RelayMessage, Transport } from '@wayleave/core/jet';
import type { BoundEndpoint, Connection, Logger, Monitor, Origin } from '@wayleave/net';
import { clientOf, Shares } from '@wayleave/net/internal';
import { dialCandidate, type WayOut } from './dial-candidate.ts';
import { directAddresses } from './direct.ts';
import { throughFront } from './front.ts';
import { Negotiation, type Contender } from './negotiation.ts';
import { clockCandidate, SeenOffers } from './offer-time.ts';
import { ParallelTests } from './parallel-tests.ts';
import { addressCheck, relayHostFilter } from './relay-hosts.ts';
import { send } from './relay-link.ts';

const MAX_NEGOTIATIONS = 2048;
const MAX_RELAY_CANDIDATES = 16;

type OfferMessage = RelayMessage<HostPort> & { type: 'offer' };

export interface AnswererSettings {
  way: WayOut;
  log: Logger;
  clock: Clock;
  monitor: Monitor | undefined;
  linkKey: Buffer;
  transports: readonly Transport[];
  relayHosts: readonly string[];
  /** How many offers may be open at once. */
  room: () => number;
  onSelected: (selected: Contender, client: Origin) => void;
}

export class Answerer {
  directEndpoints: readonly BoundEndpoint[] = [];
  readonly negotiations = new Map<string, Negotiation>();
  readonly #shares = new Shares<Negotiation>();
  readonly #settings: AnswererSettings;
  readonly #seen: SeenOffers;
  readonly #isRelayHost: (host: string) => Promise<boolean>;

  constructor(settings: AnswererSettings) {
    this.#settings = settings;
    this.#seen = new SeenOffers(settings.clock);
    this.#isRelayHost = relayHostFilter(settings.way.front.relay.address.host, settings.relayHosts);
  }

  receive(message: RelayMessage<HostPort>, link: Connection): void {
    if (message.type === 'complete') this.negotiations.get(message.id)?.end(message.complete.candidate.id);
    if (message.type === 'cancel') this.negotiations.get(message.id)?.end();
    if (message.type !== 'offer') return;
    this.#answer(message, link).then(
      (answer) => send(link, { type: 'answer', answer }),
      (error: unknown) => send(link, { type: 'refusal', id: message.offer.id, error: this.#report(error, message) }),
    );
  }

  endAll(): void {
    for (const negotiation of this.negotiations.values()) negotiation.end();
  }

  async #answer(message: OfferMessage, link: Connection): Promise<Answer> {
    const { clock, linkKey, room, onSelected } = this.#settings;
    const { offer, client } = message;
    const { id } = offer;
    // A stranger costs no connection, and learns no direct address.
    if (!secretsEqual(offer.proof ?? '', proofOf(linkKey, offer))) throw new JetRefusal('JET_WRONG_KEY');
    const verdict = this.#seen.judge(id);
    if (verdict === 'repeated') throw new JetRefusal('JET_ASSOCIATION_EXISTS', 'the offer has come before');
    if (verdict === 'untimely') return this.#signed(id, [clockCandidate(this.#seen.time)]);
    const holder = clientOf(client);
    if (this.negotiations.size >= Math.min(room(), MAX_NEGOTIATIONS)) {
      const surplus = this.#shares.toDisplace(holder);
      if (!surplus) throw new JetRefusal('JET_BUSY');
      surplus.end();
    }

    const negotiation = new Negotiation(clock, (selected) => {
      this.negotiations.delete(id);
      release();
      if (selected) onSelected(selected, client);
    });
    const release = this.#shares.add(holder, negotiation);
    this.negotiations.set(id, negotiation);
    const transports = transportsOf(offer).filter((each) => this.#settings.transports.includes(each));
    const direct = transports.includes('tcp') ? this.#gatherDirect(negotiation) : [];
    const relayed = this.#gatherRelayed(message, link, transports, negotiation);
    const candidates = [...direct, ...(await relayed.usable).map((each) => each.candidate)];
    for (const { candidate, connection } of await relayed.usable) negotiation.add(candidate.id, { connection });
    if (candidates.length === 0) {
      negotiation.end();
      await relayed.best;
    }
    return this.#signed(id, candidates);
  }

  #signed(id: string, candidates: Candidate[]): Answer {
    const answer: Answer = { id, role: 'server', version: JET_VERSION, candidates };
    return { ...answer, proof: proofOf(this.#settings.linkKey, answer) };
  }

  #gatherDirect(negotiation: Negotiation): Candidate[] {
    return directAddresses(this.directEndpoints).map((address) => {
      const id = randomUUID();
      negotiation.unusedDirectIds.add(id);
      return { id, url: formatCandidateUrl({ transport: 'tcp', address, type: 'host' }) };
    });
  }

  #gatherRelayed(
    { offer, candidates }: OfferMessage,
    link: Connection,
    transports: readonly Transport[],
    { signal: over }: Negotiation,
  ): ParallelTests<{ candidate: Candidate; connection: Connection }> {
    const { way, clock, relayHosts } = this.#settings;
    const wanted = readCandidates(candidates)
      .map(({ id, url }) => ({ id, url: throughFront(url, way.front) }))
      .filter(({ url }) => transports.includes(url.transport));
    const tests = wanted.slice(0, MAX_RELAY_CANDIDATES).map(({ id, url }) => async (signal: AbortSignal) => {
      if (!(await this.#isRelayHost(url.address.host))) {
        throw new JetRefusal('JET_NO_CANDIDATE', `${url.address.host} is not the relay's host, nor a --relay-host`);
      }
      const path = { action: 'accept', association: offer.id, candidate: id } as const;
      const checkAddress = addressCheck(url.address.host, link, relayHosts);
      const { connection, instance = '' } = await dialCandidate(way, url, path, { signal, clock, checkAddress });
      // Behind a load balancer, the client has to reach the very relay that took this accept.
      const address = (await this.#isRelayHost(instance)) ? { ...url.address, host: instance } : url.address;
      return { candidate: { id, url: formatCandidateUrl({ ...url, address, type: 'relay' }) }, connection };
    });
    return new ParallelTests(tests, clock, over);
  }

  /** Logs why an offer is refused, and gives the code that the client hears. */
  #report(error: unknown, { client: { remote } }: OfferMessage): string {
    const code = codeOf(error) ?? 'BUG';
    this.#settings.monitor?.failed(code);
    this.#settings.log.warn({ code, client: remote?.host }, `refused an offer: ${explain(error)}`);
    return error instanceof JetRefusal ? code : 'JET_NO_CANDIDATE';
  }
}
