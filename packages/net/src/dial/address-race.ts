// Happy eyeballs (RFC 8305). Node's own gives an address up after 250 ms, so it fails on a path that is only long.
import { codeOf, toError, type HostPort, type Timer } from '@wayleave/core';
import type { Connection, Dialer, DialOptions } from '../connection.ts';
import { systemClock } from '../system-clock.ts';

const HEAD_START_MS = 250;
/** A stranger may choose the name, and each attempt holds a descriptor. */
const MAX_AT_ONCE = 4;

/**
 * Dials each address once the one before has failed or had its head start, and keeps the first that connects. If all
 * fail, a refusal is reported before an address that has no route.
 */
export function raceAddresses(
  dial: Dialer,
  addresses: readonly [HostPort, ...HostPort[]],
  options: DialOptions = {},
  headStartMs = HEAD_START_MS,
): Promise<Connection> {
  if (addresses.length === 1) return dial(addresses[0], options);
  const { clock = systemClock, signal } = options;
  const waiting = alternateFamilies(addresses);
  const running = new Set<AbortController>();
  const failures: Error[] = [];
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    let timer: Timer | undefined;
    const stop = (): void => {
      waiting.length = 0;
      timer?.cancel();
      signal?.removeEventListener('abort', onAbort);
      for (const attempt of running) attempt.abort(signal?.reason);
      running.clear();
    };
    const fail = (error: unknown): void => {
      stop();
      reject(toError(error));
    };
    const onAbort = (): void => fail(signal?.reason);
    const next = (): void => {
      timer?.cancel();
      const address = waiting.shift();
      if (!address) return running.size > 0 ? undefined : fail(failures.find(isTelling) ?? failures[0]);
      const attempt = new AbortController();
      running.add(attempt);
      if (running.size < MAX_AT_ONCE) timer = clock.after(headStartMs, next);
      dial(address, { ...options, signal: attempt.signal }).then(
        (connection) => {
          if (!running.delete(attempt)) return void connection.destroy();
          stop();
          resolve(connection);
        },
        (error: unknown) => {
          failures.push(toError(error));
          if (running.delete(attempt)) next();
        },
      );
    };
    signal?.addEventListener('abort', onAbort);
    next();
  });
}

const NO_ROUTE = new Set<string | undefined>(['ENETUNREACH', 'EADDRNOTAVAIL', 'EAFNOSUPPORT']);
const isTelling = (failure: Error): boolean => !NO_ROUTE.has(codeOf(failure));

function alternateFamilies(addresses: readonly [HostPort, ...HostPort[]]): HostPort[] {
  const likeFirst = ({ host }: HostPort): boolean => host.includes(':') === addresses[0].host.includes(':');
  const others = addresses.filter((each) => !likeFirst(each));
  return [...addresses.filter(likeFirst).flatMap((each) => [each, ...others.splice(0, 1)]), ...others];
}
