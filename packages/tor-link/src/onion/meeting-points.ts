// A relay's two parts in bringing a client and an onion service together (rend-spec-v3 3 and 4).
import { codeOf, ProtocolError, type Clock } from '@wayleave/core';
import { RelayCommand, TokenBucket, type RelayMessage } from '@wayleave/core/tor';
import { decodeIntroduce1, encodeIntroduceAck, IntroduceStatus } from '@wayleave/core/tor/internal';
import { usualIntroductionLimit, verifyEstablishIntro } from '@wayleave/core/tor/internal';
import type { ConsensusParams, IntroductionLimit } from '@wayleave/core/tor/internal';
import { NO_DATA } from '../circuit/stream.ts';

const COOKIE_LENGTH = 20;
const NO_EXTENSIONS = Buffer.of(0);

/** A circuit, as a meeting point sees it. */
export interface MeetingCircuit<Self> {
  /** True when the client itself is at the other end of the link. */
  readonly isFirstHop: boolean;
  readonly isExtended: boolean;
  /** KH of its handshake. */
  readonly nonce: Buffer | undefined;
  /** To its client. */
  send(command: number, data: Buffer): void;
  /** From now on, it hands its client's cells to `other`, and takes `other` along when it ends. */
  joinTo(other: Self): void;
  finish(): void;
}

interface Introducer<Circuit> {
  circuit: Circuit;
  limit: IntroductionLimit | undefined;
  bucket?: { rate: number; burst: number; tokens: TokenBucket };
}

const breach = (message: string): ProtocolError => new ProtocolError('TOR_BAD_MEETING', message);

/** A circuit holds one key or cookie at most, so the limit on circuits bounds these tables too. */
export class MeetingPoints<Circuit extends MeetingCircuit<Circuit>> {
  readonly #clock: Clock;
  readonly #consensusParams: () => ConsensusParams;
  /** By a service's key. */
  readonly #introducers = new Map<string, Introducer<Circuit>>();
  /** By a client's cookie. */
  readonly #waiting = new Map<string, Circuit>();
  /** The circuits that have a part here, each with what takes it off its table. */
  readonly #engaged = new Map<Circuit, () => void>();
  readonly #hasIntroduced = new WeakSet<Circuit>();

  constructor(clock: Clock, consensusParams: () => ConsensusParams) {
    this.#clock = clock;
    this.#consensusParams = consensusParams;
  }

  get size(): number {
    return this.#engaged.size;
  }

  /** Such a circuit must end at this relay. */
  isEngaged(circuit: Circuit): boolean {
    return this.#engaged.has(circuit);
  }

  /** Messages of other kinds are dropped. */
  receive(circuit: Circuit, { command, data }: RelayMessage): void {
    if (command === RelayCommand.establishIntro) this.#establishIntro(this.#unused(circuit), data);
    else if (command === RelayCommand.introduce1) this.#introduce(this.#unused(circuit), data);
    else if (command === RelayCommand.establishRendezvous) this.#establishRendezvous(this.#unused(circuit), data);
    else if (command === RelayCommand.rendezvous1) this.#rendezvous(this.#unused(circuit), data);
  }

  forget(circuit: Circuit): void {
    this.#engaged.get(circuit)?.();
    this.#engaged.delete(circuit);
  }

  #unused(circuit: Circuit): Circuit {
    if (circuit.isExtended || this.isEngaged(circuit))
      throw breach('a circuit that has another use asked for a meeting');
    return circuit;
  }

  #establishIntro(circuit: Circuit, data: Buffer): void {
    if (!circuit.nonce) throw breach('a circuit made with TAP cannot be an introduction point');
    const { authKey, limit } = verifyEstablishIntro(data, circuit.nonce);
    const key = authKey.toString('hex');
    // The service has given its former circuit up, or it would not have signed for this one.
    this.#introducers.get(key)?.circuit.finish();
    this.#introducers.set(key, { circuit, limit });
    this.#engaged.set(circuit, () => this.#introducers.delete(key));
    circuit.send(RelayCommand.introEstablished, NO_EXTENSIONS);
  }

  /** The circuit stays free to be extended, which is how a client tries the next introduction point. */
  #introduce(client: Circuit, data: Buffer): void {
    // Each introduction costs the service a circuit, so it must cost the client one too.
    if (client.isFirstHop || this.#hasIntroduced.has(client)) throw breach('an introduction needs a whole new circuit');
    this.#hasIntroduced.add(client);
    client.send(RelayCommand.introduceAck, encodeIntroduceAck(this.#passOn(data)));
  }

  #passOn(introduction: Buffer): number {
    try {
      const introducer = this.#introducers.get(decodeIntroduce1(introduction).toString('hex'));
      // As in tor, a client cannot tell a busy service from an absent one.
      if (!introducer || !this.#admits(introducer)) return IntroduceStatus.unknownService;
      introducer.circuit.send(RelayCommand.introduce2, introduction);
      return IntroduceStatus.relayed;
    } catch (error) {
      if (codeOf(error) === 'TOR_MALFORMED') return IntroduceStatus.malformed;
      throw error;
    }
  }

  #admits(introducer: Introducer<Circuit>): boolean {
    const limit = introducer.limit ?? usualIntroductionLimit(this.#consensusParams());
    if (limit === 'none') return true;
    if (introducer.bucket?.rate !== limit.rate || introducer.bucket.burst !== limit.burst) {
      introducer.bucket = { ...limit, tokens: new TokenBucket(limit.rate, limit.burst, this.#clock) };
    }
    const { tokens } = introducer.bucket;
    if (tokens.available < 1) return false;
    tokens.spend(1);
    return true;
  }

  #establishRendezvous(client: Circuit, data: Buffer): void {
    const cookie = data.toString('hex');
    if (client.isFirstHop) throw breach('a first hop is no rendezvous point');
    if (data.length !== COOKIE_LENGTH || this.#waiting.has(cookie))
      throw breach('a rendezvous cookie is bad or in use');
    this.#waiting.set(cookie, client);
    this.#engaged.set(client, () => this.#waiting.delete(cookie));
    client.send(RelayCommand.rendezvousEstablished, NO_DATA);
  }

  #rendezvous(service: Circuit, data: Buffer): void {
    const client = this.#waiting.get(data.toString('hex', 0, COOKIE_LENGTH));
    if (!client) throw breach('no client waits with that rendezvous cookie');
    this.forget(client);
    for (const circuit of [client, service]) this.#engaged.set(circuit, () => {});
    client.joinTo(service);
    service.joinTo(client);
    client.send(RelayCommand.rendezvous2, data.subarray(COOKIE_LENGTH));
  }
}
