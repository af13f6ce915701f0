import type { Clock } from '@wayleave/core';
import type { Connection, Origin } from '../connection.ts';
import { Admission, type Ownership } from './admission.ts';
import type { ClientLimitOptions } from './client-limits.ts';
import { silentLogger, type Logger } from '../logger.ts';
import { Monitor } from './monitor.ts';
import { Roster } from './roster.ts';
import { Session, shuttingDown, type SessionSettings } from './session.ts';
import { systemClock } from '../system-clock.ts';
import { TrustedFronts } from './trusted-fronts.ts';

export const DEFAULT_HANDSHAKE_TIMEOUT_MS = 10_000;
export const DEFAULT_MAX_CONNECTIONS = 20_000;

export interface SessionOptions extends ClientLimitOptions {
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
  readonly #admission: Admission;
  readonly #waitingForEmpty: (() => void)[] = [];
  #closing = false;

  constructor(options: SessionOptions = {}) {
    this.#settings = {
      log: options.log ?? silentLogger,
      clock: options.clock ?? systemClock,
      monitor: options.monitor ?? new Monitor(),
      handshakeTimeoutMs: options.handshakeTimeoutMs ?? DEFAULT_HANDSHAKE_TIMEOUT_MS,
      idleTimeoutMs: options.idleTimeoutMs ?? 0,
      hideAddresses: options.hideAddresses ?? false,
      fronts: new TrustedFronts(options.trustFront),
      handshakes: new Roster(),
      rename: (session) => this.#admission.rename(session),
      disown: (session) => this.#admission.disown(session),
    };
    const { clock, handshakes } = this.#settings;
    this.#admission = new Admission(options.maxConnections ?? DEFAULT_MAX_CONNECTIONS, options, clock, handshakes);
  }

  get size(): number {
    return this.#sessions.size;
  }

  get isFull(): boolean {
    return this.#admission.free <= 0;
  }

  /**
   * Whether this peer's `X-Forwarded-For` is believed.
   * @internal
   */
  isFront(origin: Origin): boolean {
    return this.#settings.fronts.has(origin);
  }

  /** Makes connections that other processes serve count towards the limit. */
  countElsewhere(open: () => number): void {
    this.#admission.openElsewhere = open;
  }

  /**
   * Counts a connection that another process is to serve towards its client's rate. False if it is over that.
   * @internal
   */
  letsPass(client: string): boolean {
    return !this.#admission.limits.overRate(client);
  }

  /** The session lasts until the connection and any pump close. Whatever `handle` throws is logged, and breaks only this one. */
  serve(connection: Connection, handle: (session: Session) => Promise<void> | void, owner: Ownership = {}): void {
    const session = new Session(connection, this.#settings);
    const refusal = this.#refusal(session, owner);
    if (refusal) {
      session.fail(refusal);
      return session.closed();
    }
    const place = this.#sessions.add(session);
    const countClosed = this.#settings.monitor.opened(session);
    const leave = (): void => {
      session.onHandOver = undefined;
      this.#sessions.remove(place);
      this.#admission.release(session);
      countClosed();
      this.#closed(session, connection);
    };
    const onClose = (): void => session.afterPump(leave);
    connection.once('close', onClose);
    session.onHandOver = () => {
      connection.off('close', onClose);
      leave();
    };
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

  #refusal(session: Session, owner: Ownership): Error | undefined {
    const { connection } = session;
    if (this.#closing) return shuttingDown();
    if (connection.destroyed) return connection.errored ?? shuttingDown();
    return this.#admission.admit(session, owner);
  }

  #closed(session: Session, connection: Connection): void {
    session.closed();
    // The handler gets the first word, since it knows more about the failure than the socket does.
    const { errored } = connection;
    if (errored) setImmediate(() => session.report(errored));
    if (this.#sessions.size === 0) for (const resolve of this.#waitingForEmpty.splice(0)) resolve();
  }
}
