// What the two ways of exposing a service have in common.
import { codeOf, explain, WayleaveError, type Address, type Clock } from '@wayleave/core';
import type { Dialer, Logger, Server, SessionOptions } from '@wayleave/net';
import { BackOff } from '@wayleave/net/internal';

/** Shorter than this, and the relay is dropping us as fast as we return. */
const STEADY_AFTER_MS = 2000;
const MAX_HURRIED_DELAY_MS = 400;

export interface ServiceOptions extends SessionOptions {
  target: Address;
  /** The relay's URL. It may hold a path, and a Basic login for the relay's front. */
  relay: string;
  /** More for that front, each as `Name: value`. No other host gets them. */
  headers?: readonly string[] | undefined;
  /** The way to the relay. The default is TCP. */
  dial?: Dialer | undefined;
  /** The way to the target. It is told each client's address, where the relay gives one. The default is TCP. */
  dialTarget?: Dialer | undefined;
  /** PEM certificates to trust for tls and wss, in place of the system's. */
  ca?: string | Buffer | undefined;
  /** Between pings, to the relay and to each client. */
  keepAliveMs?: number | undefined;
  /** Gives up the wait for a relay that is not there yet. */
  signal?: AbortSignal | undefined;
  /** Told why, each time that clients cannot come through the relay, and `undefined` when they can. */
  onOutage?: ((reason: string | undefined) => void) | undefined;
}

export interface Exposed extends Server {
  /** The hop that reaches the service. Whoever has it gets in. */
  link: string;
}

export interface Presence extends Pick<ServiceOptions, 'onOutage'> {
  log: Logger;
  clock: Clock;
  /** Aborted when the service closes. */
  signal: AbortSignal;
  /** The caller's own signal, which counts only until the first arrival. */
  giveUp: AbortSignal | undefined;
  /** Closes the service, if it never arrives. */
  close: () => Promise<void>;
  /** Whether streams are waiting for our return. */
  isAwaited?: () => boolean;
  /** One stay at the relay. It calls `arrived` once clients can come, and resolves to be called again at once. */
  stay: (arrived: () => void) => Promise<void>;
}

/**
 * Keeps a service at its relay, and resolves when it first gets there. Until then it waits out the network, but
 * rejects on an answer that trying again would not change. After that it never gives up.
 */
export async function stayAtRelay(presence: Presence): Promise<void> {
  const { log, clock, signal, giveUp, close, stay, onOutage } = presence;
  const backOff = new BackOff(clock);
  const hurried = new BackOff(clock, { maxDelayMs: MAX_HURRIED_DELAY_MS });
  let everArrived = false;
  let lastComplaint: string | undefined;

  async function keepReturning(onArrival: () => void): Promise<void> {
    for (;;) {
      let arrivedAt = Infinity;
      try {
        signal.throwIfAborted();
        await stay(() => {
          if (lastComplaint !== undefined) log.info('the relay is reached');
          [everArrived, arrivedAt, lastComplaint] = [true, clock.now(), undefined];
          onOutage?.(undefined);
          onArrival();
        });
        backOff.reset();
      } catch (error) {
        if (signal.aborted || (!everArrived && !mayPass(error))) throw error;
        const code = codeOf(error) ?? 'BUG';
        log[code === lastComplaint ? 'debug' : 'warn'](
          { code },
          `${arrivedAt < Infinity ? 'the relay is lost: ' : ''}${explain(error)}; trying again`,
        );
        lastComplaint = code;
        onOutage?.(explain(error));
        if (clock.now() - arrivedAt >= STEADY_AFTER_MS) backOff.reset();
        await (presence.isAwaited?.() ? hurried : backOff).wait(signal);
      }
    }
  }

  const onGiveUp = (): void => void close();
  try {
    giveUp?.throwIfAborted();
    giveUp?.addEventListener('abort', onGiveUp);
    await new Promise<void>((resolve, reject) => void keepReturning(resolve).catch(reject));
  } catch (error) {
    await close();
    throw error;
  } finally {
    giveUp?.removeEventListener('abort', onGiveUp);
  }
}

export function shuttingDown(): WayleaveError {
  return new WayleaveError('SHUTTING_DOWN', 'the service is shutting down', { fault: 'local' });
}

/** A load balancer with no relay behind it yet closes or resets the connection. */
function mayPass(error: unknown): boolean {
  if (!(error instanceof WayleaveError)) return codeOf(error) !== undefined;
  return error.fault === 'network' || error.code.startsWith('CLOSED_') || codeOf(error.cause) === 'ECONNRESET';
}
