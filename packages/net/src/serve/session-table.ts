import { WayleaveError, type Clock } from '@wayleave/core';
import type { Connection } from '../connection.ts';
import { outOfDescriptors, takesReservedDescriptor } from './descriptor-reserve.ts';
import { silentLogger, type Logger } from '../logger.ts';
import { Monitor } from './monitor.ts';
import { Roster } from './roster.ts';
import { Session, shuttingDown, type SessionSettings } from './session.ts';
import { systemClock } from '../system-clock.ts';
import { TrustedFronts } from './trusted-fronts.ts';

export const DEFAULT_HANDSHAKE_TIMEOUT_MS = 10_000;
export const DEFAULT_MAX_CONNECTIONS = 20_000;
/** A full server gives a handshake this long before a newcomer may take its place. */
const HANDSHAKE_GRACE_MS = 1000;

export interface SessionOptions {
  log?: Logger | undefined;
  clock?: Clock | undefined;
  monitor?: Monitor | undefined;
  /** From accept until the role calls `established`, `dial` or `pump`. */
  handshakeTimeoutMs?: number | undefined;
  /** For pumped connections. 0, the default, is none. */
  idleTimeoutMs?: number | undefined;
  maxConnections?: number | undefined;
  /** Keeps client addresses out of logs and `status`. */
  hideAddresses?: boolean | undefined;
  /** For roles that speak HTTP: whose `X-Forwarded-For` is believed. IP addresses, CIDR blocks, and `unix`. */
  trustFront?: readonly string[] | undefined;
}

export interface CloseOptions {
  /** How long running connections get to finish. By default they are broken at once. */
  drainMs?: number | undefined;
}

/** The connections that one server is serving. `listen` has one; a role whose clients arrive otherwise makes its own. */
export class SessionTable {
  readonly #sessions = new Roster<Session>();
  readonly #settings: SessionSettings;
  readonly #capacity: number;
  readonly #waitingForEmpty: (() => void)[] = [];
  #closing = false;
  #openElsewhere = (): number => 0;

  constructor(options: SessionOptions = {}) {
    this.#capacity = options.maxConnections ?? DEFAULT_MAX_CONNECTIONS;
    this.#settings = {
      log: options.log ?? silentLogger,
      clock: options.clock ?? systemClock,
      monitor: options.monitor ?? new Monitor(),
      handshakeTimeoutMs: options.handshakeTimeoutMs ?? DEFAULT_HANDSHAKE_TIMEOUT_MS,
      idleTimeoutMs: options.idleTimeoutMs ?? 0,
      hideAddresses: options.hideAddresses ?? false,
      fronts: new TrustedFronts(options.trustFront),
      handshakes: new Roster(),
    };
  }

  get size(): number {
    return this.#sessions.size;
  }

  get isFull(): boolean {
    return this.#sessions.size + this.#openElsewhere() >= this.#capacity;
  }

  /** Makes connections that other processes serve count towards the limit. */
  countElsewhere(open: () => number): void {
    this.#openElsewhere = open;
  }

  /** The session lasts until the connection and any pump close. Whatever `handle` throws is logged, and breaks only this one. */
  serve(connection: Connection, handle: (session: Session) => Promise<void> | void): void {
    const session = new Session(connection, this.#settings);
    const refusal = this.#refusal(connection);
    if (refusal) {
      session.fail(refusal);
      return session.closed();
    }
    const place = this.#sessions.add(session);
    const countClosed = this.#settings.monitor.opened(session);
    connection.once('close', () => {
      session.afterPump(() => {
        this.#sessions.remove(place);
        countClosed();
        this.#closed(session, connection);
      });
    });
    try {
      handle(session)?.catch((error: unknown) => session.fail(error));
    } catch (error) {
      session.fail(error);
    }
    session.begun();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Takes no more, cuts handshakes, and breaks whatever outlasts the drain. Call it again to shorten the wait. */
  async close({ drainMs = 0 }: CloseOptions = {}): Promise<void> {
    if (!this.#closing && drainMs > 0) for (const session of this.#sessions) session.drain();
    this.#closing = true;
    if (this.#sessions.size === 0) return;
    const breakAll = (): void => {
      for (const session of this.#sessions) session.fail(shuttingDown());
    };
    const emptied = new Promise<void>((resolve) => this.#waitingForEmpty.push(resolve));
    const deadline = drainMs > 0 ? this.#settings.clock.after(drainMs, breakAll) : undefined;
    if (!deadline) breakAll();
    await emptied;
    deadline?.cancel();
  }

  #refusal(connection: Connection): Error | undefined {
    if (this.#closing) return shuttingDown();
    if (connection.destroyed) return connection.errored ?? shuttingDown();
    // One for the newcomer, and one for its way onward.
    if (takesReservedDescriptor(connection) && !(this.#dropStalest() && this.#dropStalest())) return outOfDescriptors();
    if (!this.isFull || this.#dropStalest()) return undefined;
    return new WayleaveError('TOO_MANY_CONNECTIONS', `refused: ${this.#capacity} connections are open`, {
      fault: 'local',
      hint: 'raise --max-connections',
    });
  }

  /** Otherwise strangers who connect and say nothing could keep everyone out. */
  #dropStalest(): boolean {
    const { handshakes, clock } = this.#settings;
    const { session, since = Infinity } = handshakes.oldest ?? {};
    if (!session || clock.now() - since < HANDSHAKE_GRACE_MS) return false;
    session.established();
    const message = 'the server is full, so a slow handshake had to make room';
    const hint = 'raise --max-connections, or the limit on open files';
    session.fail(new WayleaveError('HANDSHAKE_DISPLACED', message, { fault: 'local', hint }));
    return true;
  }

  #closed(session: Session, connection: Connection): void {
    session.closed();
    // The handler gets the first word, since it knows more about the failure than the socket does.
    const { errored } = connection;
    if (errored) setImmediate(() => session.report(errored));
    if (this.#sessions.size === 0) for (const resolve of this.#waitingForEmpty.splice(0)) resolve();
  }
}
