import { Socket } from 'node:net';
import { codeOf, explain, formatAddress, toError, WayleaveError } from '@wayleave/core';
import type { Address, Clock, Timer } from '@wayleave/core';
import type { HeaderFields } from '@wayleave/core/http';
import { nanoid } from 'nanoid';
import type { Connection, Dialer, OffersPumpDialer, Origin } from '../connection.ts';
import { CLIENT_GONE, timedOut } from '../deadline.ts';
import type { Seat } from './admission.ts';
import type { Logger } from '../logger.ts';
import type { Monitor } from './monitor.ts';
import { Pump, type Traffic } from '../pump/pump.ts';
import type { Place, Roster } from './roster.ts';
import { socketTraffic } from '../socket.ts';
import type { TrustedFronts } from './trusted-fronts.ts';

export interface SessionSettings {
  log: Logger;
  clock: Clock;
  monitor: Monitor;
  handshakeTimeoutMs: number;
  idleTimeoutMs: number;
  hideAddresses: boolean;
  fronts: TrustedFronts;
  /** Those under a handshake deadline. */
  handshakes: Roster<Handshake>;
  rename(session: Session): void;
  disown(session: Session): void;
}

interface Handshake {
  session: Session;
  since: number;
  deadline: Timer;
}

/** How port scans, health checks and our own shutdown end. They are no news. */
const ROUTINE_CODES = new Set(['CLOSED_SILENTLY', 'SHUTTING_DOWN']);
const RESET_CODES = new Set(['ECONNRESET', 'EPIPE']);
/** Browsers, ssh and Ctrl-C all end working streams so, and each hop passes that on. Nobody has to act on it. */
const HANG_UP_CODES = new Set([...RESET_CODES, 'CONNECTION_CUT', 'TOR_STREAM_ENDED']);

/** One served connection: its deadline, its log, its figures and its end. */
export class Session {
  readonly startedAt: number;
  /** What `status` shows beside it, such as a target or a service name. No secrets. Only its owner sees `user`. */
  details: Readonly<Record<string, string | number>> | undefined;
  /** @internal */
  seat: Seat | undefined;
  /** @internal */
  onHandOver: (() => void) | undefined;
  #connection: Connection;
  readonly #settings: SessionSettings;
  #id: string | undefined;
  /** The origin before any HTTP request spoke for another client. */
  #peer: Origin | undefined;
  #handshake: Place<Handshake> | undefined;
  #aborter: AbortController | undefined;
  #pump: Pump | undefined;
  #onward: Connection | undefined;
  #onDrain: (() => void) | undefined;
  #deadlineIsChosen = false;
  #draining = false;
  #reported = false;
  #awaitsDial = false;
  #resetIsRoutine = false;

  constructor(connection: Connection, settings: SessionSettings) {
    this.#connection = connection;
    this.#settings = settings;
    this.startedAt = settings.clock.now();
  }

  get id(): string {
    return (this.#id ??= nanoid(10));
  }

  get connection(): Connection {
    return this.#connection;
  }

  /** The client's address, unless this role hides it. */
  get client(): string | undefined {
    const { remote } = this.#connection.origin;
    return remote && !this.#settings.hideAddresses ? formatAddress(remote) : undefined;
  }

  /** The way onward, where a hop has a choice. */
  get path(): string | undefined {
    return this.#onward?.origin.path;
  }

  get log(): Logger {
    return this.#settings.log.child({ connection: this.id, client: this.client, ...this.details });
  }

  /** Aborted when the connection closes. Pass it to whatever is dialled for this client. */
  get signal(): AbortSignal {
    this.#aborter ??= new AbortController();
    if (this.#connection.destroyed) this.#abort();
    return this.#aborter.signal;
  }

  get traffic(): Traffic {
    const connection = this.#connection;
    if (this.#pump) return this.#pump.traffic;
    return connection instanceof Socket ? socketTraffic(connection) : { received: 0, sent: 0 };
  }

  /** @internal */
  get isInHandshake(): boolean {
    return this.#handshake !== undefined;
  }

  /** Starts the handshake deadline anew: for the next request on a kept-alive connection, or for a longer wait. */
  expectHandshake(timeoutMs = this.#settings.handshakeTimeoutMs): void {
    this.established();
    if (this.#connection.destroyed) return;
    const { clock, handshakes } = this.#settings;
    const deadline = clock.after(timeoutMs, () => this.fail(timedOut('the handshake', timeoutMs)));
    this.#handshake = handshakes.add({ session: this, since: clock.now(), deadline });
  }

  /** Lifts the handshake deadline. From here on, a drain waits for this connection. */
  established(): void {
    this.#deadlineIsChosen = true;
    if (!this.#handshake) return;
    this.#handshake.item.deadline.cancel();
    this.#settings.handshakes.remove(this.#handshake);
    this.#handshake = undefined;
  }

  /** Carries on with a connection layered over the current one, such as TLS. */
  upgrade(connection: Connection): void {
    this.#connection = connection;
  }

  /**
   * Call it for every HTTP request, since a front may reuse its connection for other clients. If the peer is a trusted
   * front it gives true, and the origin then shows the client that `X-Forwarded-For` names. It throws if that client
   * is over its limits.
   */
  takeForwardedFor(headers: HeaderFields): boolean {
    const { fronts } = this.#settings;
    const { origin } = this.#connection;
    const peer = (this.#peer ??= origin);
    if (!fronts.has(peer)) return false;
    this.vouchFor({ ...origin, remote: fronts.clientIn(headers.get('x-forwarded-for')) ?? peer.remote });
    return true;
  }

  /**
   * Takes the origin that a trusted peer names, and counts the session as that client's. It throws if that client is
   * over its limits.
   */
  vouchFor(origin: Origin): void {
    this.#connection.origin = origin;
    this.#settings.rename(this);
  }

  /** For a connection that now serves another session, and ends with it. It stops counting towards its peer's share. */
  joinAnother(): void {
    this.established();
    this.#settings.disown(this);
  }

  /** Ends the session and leaves its connection open, for a role that counts what that carries instead. */
  handOver(): void {
    this.established();
    this.onHandOver?.();
  }

  /** Names what to do when the server drains: a control link or a parked connection should then close itself. */
  onDrain(callback: (() => void) | undefined): void {
    this.#onDrain = callback;
    if (this.#draining) callback?.();
  }

  /** Pumps between the client and `other` until both have closed. */
  pump(other: Connection): Promise<void> {
    this.established();
    const { idleTimeoutMs, clock } = this.#settings;
    this.#onward = other;
    this.#pump = new Pump(this.#connection, other, { idleTimeoutMs, clock, traffic: this.traffic });
    return this.#pump.done;
  }

  /** Dials on the client's behalf, and gives up if the client goes away. */
  async dial(dialer: Dialer, target: Address): Promise<Connection> {
    this.established();
    this.#awaitsDial = true;
    const options = { signal: this.signal, client: this.#connection.origin, clock: this.#settings.clock };
    const onward = await dialer(target, options);
    this.#awaitsDial = false;
    return onward;
  }

  async forward(dialer: Dialer, target: Address): Promise<void> {
    const { forPump } = dialer as OffersPumpDialer;
    if (!forPump) return this.pump(await this.dial(dialer, target));
    this.established();
    const dialled = forPump(this.#connection, target, this.#settings.clock);
    return this.pump(dialled instanceof Promise ? await dialled : dialled);
  }

  /** Logs and counts why this session is ending, once, and leaves the connection alone. */
  report(error: unknown): void {
    if (this.#reported) return;
    this.#reported = true;
    const code = codeOf(error);
    if (this.#isRoutine(error)) return this.log.debug({ code }, explain(error));
    this.#settings.monitor.failed(code ?? 'BUG');
    if (code === undefined) this.log.error({ code: 'BUG', stack: toError(error).stack }, explain(error));
    else this.log[this.#isHangUp(code) ? 'info' : 'warn']({ code }, explain(error));
  }

  /** Reports the error and breaks the connection. */
  fail(error: unknown): void {
    this.report(error);
    this.#connection.destroy(toError(error));
    this.#pump?.fail(toError(error));
  }

  /** A reset from here on is no news. A load balancer ends its health checks with one. */
  expectReset(): void {
    this.#resetIsRoutine = true;
  }

  /**
   * Called once the role has had its first turn. One with no handshake has then said so, and needs no timer.
   * @internal
   */
  begun(): void {
    if (!this.#deadlineIsChosen) this.expectHandshake();
  }

  /** @internal */
  drain(): void {
    this.#draining = true;
    if (this.#onDrain) this.#onDrain();
    else if (this.#handshake) this.fail(shuttingDown());
  }

  /**
   * The client may be done while a slow service has yet to take its last bytes.
   * @internal
   */
  afterPump(callback: () => void): void {
    if (this.#pump?.running) this.#pump.done.then(callback, callback);
    else callback();
  }

  /** @internal */
  closed(): void {
    this.established();
    this.#abort();
  }

  #isRoutine(error: unknown): boolean {
    if (ROUTINE_CODES.has(codeOf(error) ?? '')) return true;
    // A handshake that was reset has the reset as its cause.
    return this.#resetIsRoutine && [error, toError(error).cause].some((each) => RESET_CODES.has(codeOf(each) ?? ''));
  }

  /** A reset in the client's handshake, or in that of the way onward, is a failure to connect instead. */
  #isHangUp(code: string): boolean {
    return HANG_UP_CODES.has(code) && (this.#pump !== undefined || !(this.#handshake || this.#awaitsDial));
  }

  #abort(): void {
    this.#aborter?.abort(this.#connection.errored ?? CLIENT_GONE);
  }
}

export function shuttingDown(): WayleaveError {
  return new WayleaveError('SHUTTING_DOWN', 'the server is shutting down', { fault: 'local' });
}
