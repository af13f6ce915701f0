import { WayleaveError, type Clock } from '@wayleave/core';
import { ClientLimits, type ClientLimitOptions } from './client-limits.ts';
import { needsReservedDescriptor, outOfDescriptors } from './descriptor-reserve.ts';
import { Roster, type Place } from './roster.ts';
import type { Session, SessionSettings } from './session.ts';
import { clientOf, Shares, type Release } from './shares.ts';

/** A full server gives a handshake this long before a newcomer may take its place. */
const HANDSHAKE_GRACE_MS = 1000;
/** A full server lets this many more in from a front, to hear whose they are. */
const MAX_ON_CREDIT = 64;
const HINT = 'raise --max-connections, or the limit on open files';

/** Whose a connection is, where its origin does not tell. */
export interface Ownership {
  /** As `clientOf` gives it. */
  client?: string | undefined;
  /** The link or connection that carries it. Those of one client share its places. */
  part?: object | undefined;
  /** It comes from a front, which will name the client. */
  isFronted?: boolean | undefined;
}

/** One session's place in its table. */
export interface Seat {
  client: string;
  readonly part: object | undefined;
  /** Nothing once the place is free again. */
  release: Release | undefined;
  awaitsName: boolean;
  isOnCredit: boolean;
}

/** The tables that hold anything. They all draw on the descriptors of one process. */
const busy = new Roster<Admission>();

/** Decides who gets a place in one table of sessions, and who gives one up. */
export class Admission {
  readonly limits: ClientLimits;
  openElsewhere = (): number => 0;
  readonly #capacity: number;
  readonly #clock: Clock;
  readonly #handshakes: SessionSettings['handshakes'];
  readonly #shares = new Shares<Session>();
  #amongBusy: Place<Admission> | undefined;

  constructor(capacity: number, options: ClientLimitOptions, clock: Clock, handshakes: SessionSettings['handshakes']) {
    this.limits = new ClientLimits(options, clock);
    this.#capacity = capacity;
    this.#clock = clock;
    this.#handshakes = handshakes;
  }

  get free(): number {
    return this.#capacity - this.#shares.size - this.openElsewhere();
  }

  /** Seats the session, or gives the reason to refuse it. */
  admit(
    session: Session,
    { client = clientOf(session.connection.origin), part, isFronted }: Ownership,
  ): Error | undefined {
    const overLimit = isFronted ? undefined : this.#overLimit(client, true);
    if (overLimit) return overLimit;
    const seat: Seat = { client, part, release: undefined, awaitsName: isFronted === true, isOnCredit: false };
    // One for the newcomer, and one for its way onward.
    if (needsReservedDescriptor(session.connection) && !(this.#freeDescriptor(seat) && this.#freeDescriptor(seat))) {
      return outOfDescriptors();
    }
    const { free } = this;
    seat.isOnCredit = seat.awaitsName && free <= 0 && free > -MAX_ON_CREDIT;
    if (free <= 0 && !seat.isOnCredit && !this.#makeRoom(seat)) return this.#full();
    this.#take(session, seat);
    return undefined;
  }

  /** A front has said whose the session is. Throws the reason to refuse it. */
  rename(session: Session): void {
    const { seat } = session;
    const client = clientOf(session.connection.origin);
    if (!seat?.release || (client === seat.client && !seat.awaitsName)) return;
    this.release(session);
    const { isOnCredit, awaitsName } = seat;
    seat.client = client;
    seat.awaitsName = seat.isOnCredit = false;
    const overLimit = this.#overLimit(client, awaitsName);
    if (overLimit) throw overLimit;
    if (isOnCredit && this.free <= 0 && !this.#makeRoom(seat)) throw this.#full();
    this.#take(session, seat);
  }

  /** It keeps its place, as a client of its own. */
  disown(session: Session): void {
    const { seat } = session;
    if (!seat?.release) return;
    this.release(session);
    seat.client = session.id;
    this.#take(session, seat);
  }

  release(session: Session): void {
    const { seat } = session;
    if (!seat?.release) return;
    seat.release();
    seat.release = undefined;
    if (this.#shares.size > 0 || !this.#amongBusy) return;
    busy.remove(this.#amongBusy);
    this.#amongBusy = undefined;
  }

  #overLimit(client: string, isNew: boolean): Error | undefined {
    return this.limits.overOpen(this.#shares.heldBy(client)) ?? (isNew ? this.limits.overRate(client) : undefined);
  }

  #take(session: Session, seat: Seat): void {
    session.seat = seat;
    seat.release = this.#shares.add(seat.client, session, seat.part);
    this.#amongBusy ??= busy.add(this);
  }

  #freeDescriptor(newcomer: Seat): boolean {
    const tables = [...busy].sort((a, b) => b.#shares.most - a.#shares.most);
    const held = Math.max(0, ...tables.map((table) => table.#shares.heldBy(newcomer.client)));
    return tables.some((table) => table.#makeRoom(newcomer, held));
  }

  /** Slow handshakes count as one client, since strangers who say nothing may each have an address of their own. */
  #makeRoom(newcomer: Seat, held = this.#shares.heldBy(newcomer.client)): boolean {
    const surplus = this.#shares.toDisplace(newcomer.client, newcomer.part, held);
    const isSurplusFirst = surplus && (surplus.isInHandshake || this.#shares.most > this.#handshakes.size);
    const slow = isSurplusFirst ? undefined : this.#slowHandshake(newcomer);
    const victim = slow ?? surplus;
    if (!victim) return false;
    const [code, who] = victim.isInHandshake
      ? ['HANDSHAKE_DISPLACED', slow ? 'a slow handshake' : 'the client that holds most']
      : ['CONNECTION_DISPLACED', 'the client that holds most'];
    this.release(victim);
    victim.established();
    victim.fail(
      new WayleaveError(code, `the server is full, so ${who} had to make room`, { fault: 'local', hint: HINT }),
    );
    return true;
  }

  /** Never that of a client who holds less than the newcomer's. */
  #slowHandshake({ client }: Seat): Session | undefined {
    const { session, since = Infinity } = this.#handshakes.oldest ?? {};
    if (!session?.seat?.release || this.#clock.now() - since < HANDSHAKE_GRACE_MS) return undefined;
    return this.#shares.heldBy(session.seat.client) >= this.#shares.heldBy(client) ? session : undefined;
  }

  #full(): WayleaveError {
    return new WayleaveError('TOO_MANY_CONNECTIONS', `refused: ${this.#capacity} connections are open`, {
      fault: 'local',
      hint: 'raise --max-connections',
    });
  }
}
