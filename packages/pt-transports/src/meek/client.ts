import { toError, WayleaveError, type Clock } from '@wayleave/core';
import type { Args } from '@wayleave/core/pt';
import { systemClock, type DialOptions, type Hop } from '@wayleave/net';
import type { TransportClientOptions } from '../transport.ts';
import { webDialer } from '../web/client.ts';
import { Exchanges, type Link, type Reply } from './exchanges.ts';
import { NO_LOAD, PolledStream, type Load } from './polled-stream.ts';
import { firstThatWorks, waysOf } from './targets.ts';

// meek_lite's.
const FIRST_POLL_MS = 100;
const SLOWEST_POLL_MS = 5000;
const POLL_GROWTH = 1.5;

/** A plain server never hears of our end, so this much silence after it ends the other direction too. */
const QUIET_AFTER_END_MS = 15_000;

export function meekClient(args: Args, clientOptions?: TransportClientOptions): Hop {
  const dialers = waysOf(args).map((way) => webDialer(way, clientOptions));
  return (below) => (target, options) =>
    firstThatWorks(dialers, options?.signal, async (dial) => {
      const open = (dialOptions?: DialOptions): Promise<Link> => {
        return dial(below, target, dialOptions, async (connection, url) => ({ connection, url }));
      };
      const link = await open(options);
      const clock = options?.clock ?? systemClock;
      const stream = new PolledStream(link.connection.origin, clock);
      const later = { ...options, signal: undefined, onHop: undefined };
      const exchanges = new Exchanges(link, () => open(later), later, clientOptions?.log);
      // An empty first exchange shows that there is a meek server at all.
      const first = await exchanges.send(NO_LOAD.body, {}, options);
      void poll(stream, exchanges, first, clock)
        .finally(() => exchanges.close())
        .catch((error: unknown) => stream.breakOnceRead(toError(error)));
      return stream;
    });
}

async function poll(stream: PolledStream, exchanges: Exchanges, first: Reply, clock: Clock): Promise<void> {
  let [reply, load] = [first, NO_LOAD];
  let [endSent, endReceived, saidFull] = [false, false, false];
  let quietSince: number | undefined;
  for (let pauseMs = 0; ;) {
    const mayLoad = !reply.turn?.full;
    const silent = reply.body.length === 0 && load.body.length === 0 && !load.end;
    quietSince = silent && endSent && !reply.turn ? (quietSince ?? clock.now()) : undefined;
    endReceived ||= reply.turn?.end ?? (quietSince !== undefined && clock.now() - quietSince >= QUIET_AFTER_END_MS);
    stream.receive({ body: reply.body, end: endReceived });
    if (endSent && endReceived) return;

    const idle = silent && !(saidFull && !stream.isFull);
    pauseMs = idle ? Math.min(Math.max(pauseMs * POLL_GROWTH, FIRST_POLL_MS), SLOWEST_POLL_MS) : 0;
    if (idle && !stream.hasLoad) await stream.change(pauseMs);
    else if (idle && !mayLoad) await stream.change(FIRST_POLL_MS);
    await stream.untilThereIsRoom();
    if (stream.destroyed) {
      if (reply.turn) await exchanges.send(NO_LOAD.body, { reset: true });
      return;
    }

    load = mayLoad ? stream.nextLoad() : NO_LOAD;
    saidFull = stream.isFull;
    reply = await exchanges.send(load.body, { end: load.end, full: saidFull });
    if (reply.closed) return afterServiceClosed(stream, load, endSent);
    if (load.end) stream.endDelivered();
    endSent ||= load.end;
  }
}

/** As on TCP: the reader gets a clean end, and bytes that can no longer be delivered are an error. */
async function afterServiceClosed(stream: PolledStream, refused: Load, endSent: boolean): Promise<void> {
  if (refused.body.length === 0) stream.receive({ ...NO_LOAD, end: true });
  for (let load = refused; !stream.destroyed; load = stream.nextLoad()) {
    if (load.body.length > 0) {
      throw new WayleaveError('CONNECTION_CUT', 'the meek service closed before it had all our data', {
        fault: 'peer',
      });
    }
    if (load.end || endSent) return stream.endDelivered();
    if (!stream.hasLoad) await stream.change(SLOWEST_POLL_MS);
  }
}
