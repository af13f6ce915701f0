import type { Duplex } from 'node:stream';
import { every, WayleaveError, type Clock, type Timer } from '@wayleave/core';
import type { Connection } from './connection.ts';
import { systemClock } from './system-clock.ts';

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
 * the promise rejects with the cause.
 */
export function pump(a: Connection, b: Connection, options: PumpOptions = {}): Promise<void> {
  const { idleTimeoutMs = 0, clock = systemClock, traffic = { received: 0, sent: 0 } } = options;
  return new Promise((resolve, reject) => {
    let open = 2;
    let failure: Error | undefined;
    let idleWatch = idleTimeoutMs > 0 ? watchIdle(traffic, idleTimeoutMs, clock, fail) : undefined;

    function fail(error: Error): void {
      failure ??= error;
      a.destroy(failure);
      b.destroy(failure);
    }

    function onClose(this: Connection): void {
      const error = closedAbruptly(this);
      if (error) fail(error);
      if (--open > 0) return;
      idleWatch?.cancel();
      if (failure) reject(failure);
      else resolve();
    }

    function carry(from: Connection, to: Connection, counter: keyof Traffic): void {
      const onEnd = (): void => {
        if (open > 0) idleWatch ??= watchIdle(traffic, HALF_CLOSED_TIMEOUT_MS, clock, fail);
        to.end();
      };
      from.on('data', (chunk: Buffer) => {
        traffic[counter] += chunk.length;
        if (!to.write(chunk)) from.pause();
      });
      to.on('drain', () => from.resume());
      if (from.readableEnded) onEnd();
      else from.on('end', onEnd).resume();
    }

    carry(a, b, 'received');
    carry(b, a, 'sent');
    for (const side of [a, b]) {
      if (side.destroyed) onClose.call(side);
      else side.on('close', onClose);
    }
  });
}

/** Why a destroyed stream did not finish both directions, if it did not. */
export function closedAbruptly(stream: Duplex): Error | undefined {
  if (stream.errored) return stream.errored;
  if (stream.readableEnded && stream.writableFinished) return undefined;
  return new WayleaveError('CONNECTION_CUT', 'the connection was cut', { fault: 'network' });
}

// Looking at the counters now and then costs nothing per chunk, as resetting a timer would.
function watchIdle(traffic: Traffic, timeoutMs: number, clock: Clock, onIdle: (error: Error) => void): Timer {
  let seen = traffic.received + traffic.sent;
  let quietChecks = 0;
  return every(clock, timeoutMs / CHECKS_PER_TIMEOUT, () => {
    const total = traffic.received + traffic.sent;
    quietChecks = total === seen ? quietChecks + 1 : 0;
    seen = total;
    if (quietChecks < CHECKS_PER_TIMEOUT) return;
    onIdle(new WayleaveError('IDLE_TIMEOUT', `no traffic for ${timeoutMs / 1000} s`, { fault: 'network' }));
  });
}
