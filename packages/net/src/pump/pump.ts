import type { Duplex } from 'node:stream';
import { every, WayleaveError, type Clock, type Timer } from '@wayleave/core';
import type { Connection } from '../connection.ts';
import { Flow, type FlowOwner } from './pump-flow.ts';
import { resetIfKilled } from '../fast/index.ts';
import { systemClock } from '../system-clock.ts';

/** Once one direction has ended, keep-alive no longer shows that a peer is gone, so silence has to. */
const HALF_CLOSED_TIMEOUT_MS = 10 * 60_000;
const CHECKS_PER_TIMEOUT = 4;

/** Bytes read from a connection, and bytes sent to it. */
export interface Traffic {
  received: number;
  sent: number;
}

export interface PumpOptions {
  /** Breaks both connections after this long without a byte either way. 0, the default, never does. */
  idleTimeoutMs?: number | undefined;
  clock?: Clock | undefined;
  /** Counted up as bytes move, as seen from the first connection. */
  traffic?: Traffic | undefined;
}

/**
 * Joins two connections until both have closed. A half-close is passed on. If either breaks, so does the other, and
 * the promise rejects with the cause. Nothing else may read from or write to either meanwhile.
 */
export function pump(a: Connection, b: Connection, options: PumpOptions = {}): Promise<void> {
  return new Pump(a, b, options).done;
}

export class Pump implements FlowOwner {
  readonly done: Promise<void>;
  readonly traffic: Traffic;
  readonly #a: Connection;
  readonly #b: Connection;
  readonly #clock: Clock;
  #settle: (failure: Error | undefined) => void = () => {};
  #open = 2;
  #failure: Error | undefined;
  #idleWatch: Timer | undefined;

  constructor(a: Connection, b: Connection, options: PumpOptions) {
    const { idleTimeoutMs = 0, clock = systemClock, traffic = { received: 0, sent: 0 } } = options;
    this.#a = a;
    this.#b = b;
    this.#clock = clock;
    this.traffic = traffic;
    this.done = new Promise((resolve, reject) => {
      this.#settle = (failure) => (failure ? reject(failure) : resolve());
    });
    if (idleTimeoutMs > 0) this.#watchIdle(idleTimeoutMs);

    for (const side of [a, b]) resetIfKilled(side);
    new Flow(a, b, this, 'received').start();
    new Flow(b, a, this, 'sent').start();
    for (const side of [a, b]) {
      if (side.destroyed) this.#closed(side);
      else side.on('close', () => this.#closed(side));
    }
  }

  get running(): boolean {
    return this.#open > 0;
  }

  fail(error: Error): void {
    this.#failure ??= error;
    this.#a.destroy(this.#failure);
    this.#b.destroy(this.#failure);
  }

  halfClosed(): void {
    if (this.running && !this.#idleWatch) this.#watchIdle(HALF_CLOSED_TIMEOUT_MS);
  }

  #closed(side: Connection): void {
    const error = closedAbruptly(side);
    if (error) this.fail(error);
    if (--this.#open > 0) return;
    this.#idleWatch?.cancel();
    this.#settle(this.#failure);
  }

  // Looking at the counters now and then costs nothing per chunk, as resetting a timer would.
  #watchIdle(timeoutMs: number): void {
    const { traffic } = this;
    let seen = traffic.received + traffic.sent;
    let quietChecks = 0;
    this.#idleWatch = every(this.#clock, timeoutMs / CHECKS_PER_TIMEOUT, () => {
      const total = traffic.received + traffic.sent;
      quietChecks = total === seen ? quietChecks + 1 : 0;
      seen = total;
      if (quietChecks < CHECKS_PER_TIMEOUT) return;
      this.fail(new WayleaveError('IDLE_TIMEOUT', `no traffic for ${timeoutMs / 1000} s`, { fault: 'network' }));
    });
  }
}

/** Why a destroyed stream did not finish both directions, if it did not. */
export function closedAbruptly(stream: Duplex): Error | undefined {
  if (stream.errored) return stream.errored;
  if (stream.readableEnded && stream.writableFinished) return undefined;
  return new WayleaveError('CONNECTION_CUT', 'the connection was cut', { fault: 'network' });
}
