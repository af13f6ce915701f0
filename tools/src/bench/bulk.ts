import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import type { Connection } from '@wayleave/net';
import { serve, withCleanup, type TestAddress } from '@wayleave/testkit';
import { Load, noisePdus, type Outcome } from './load.ts';
import { sum, untilQuiet } from './processes.ts';
import type { StartRelay } from './relay.ts';
import { STREAM_COUNTS, streamsLabel, type Figure, type Row, type Sample, type Timing } from './row.ts';

export const THROUGHPUT = 'MB/s';
const CPU = 'CPU s/GB';

/** Starts a contender, and gives the function that runs one download through it. */
export type BulkContender = (timing: Timing) => Promise<(streams: number) => Promise<Sample>>;

export function bulkFigures(atLeast: number, cpuAtMost?: number): Figure[] {
  return [
    { name: THROUGHPUT, target: { atLeast } },
    cpuAtMost === undefined ? { name: CPU } : { name: CPU, target: { atMost: cpuAtMost } },
  ];
}

export function bulkSample({ count, seconds, cpuSeconds }: Outcome): Sample {
  return { [THROUGHPUT]: count / 1e6 / seconds, [CPU]: sum(cpuSeconds) / (count / 1e9) };
}

/** A contender that clients reach by connecting to its port. */
export function through(startRelay: StartRelay, sampleOf = bulkSample): BulkContender {
  return async (timing) => {
    const load = await Load.start();
    const { port, pids } = await startRelay(load.address);
    return async (streams) => {
      const outcome = await load.run({ command: 'download', port, streams, ...timing }, pids);
      await untilQuiet(pids);
      return sampleOf(outcome);
    };
  };
}

/** A contender whose streams begin with a handshake. */
export interface Pairing {
  pids: number[];
  /** Gives the two ends of one stream, with every handshake done. */
  openPair(): Promise<[sender: Socket, receiver: Socket]>;
  /** What the sender repeats, if not plain noise. */
  payload?: Buffer;
}

export function paired(startPairing: () => Promise<Pairing>, sampleOf = bulkSample): BulkContender {
  return async (timing) => {
    const pairing = await startPairing();
    const { pids, payload = noisePdus() } = pairing;
    return async (streams) => {
      const outcome = await withCleanup(async () => {
        const sockets: Socket[] = [];
        while (sockets.length < 2 * streams) sockets.push(...(await pairing.openPair()));
        return (await Load.start(payload, sockets)).run({ command: 'paired', streams, ...timing }, pids);
      });
      await untilQuiet(pids);
      return sampleOf(outcome);
    };
  };
}

/** For a contender that clients reach over SOCKS: a service to point it at, which is then the sender of each pair. */
export async function pairingService(): Promise<{
  address: TestAddress;
  pairWith(this: void, dial: () => Promise<Connection>): Promise<[Socket, Socket]>;
}> {
  const server = createServer();
  return {
    address: await serve(server),
    async pairWith(dial) {
      const [[sender], receiver] = await Promise.all([once(server, 'connection'), dial()]);
      return [sender as Socket, receiver as Connection & Socket];
    },
  };
}

export function bulkRow(
  names: Omit<Row, 'prepare'>,
  figures: readonly Figure[],
  contenders: { ours: BulkContender; peer: BulkContender },
): Row {
  return {
    ...names,
    async prepare(timing) {
      const [peer, ours] = [await contenders.peer(timing), await contenders.ours(timing)];
      // These runs are thrown away: in them V8 compiles, and windows open.
      for (const run of [peer, ours]) for (const streams of STREAM_COUNTS) await run(streams);
      return STREAM_COUNTS.map((streams) => ({
        variant: streamsLabel(streams),
        figures,
        ours: () => ours(streams),
        peer: () => peer(streams),
      }));
    },
  };
}
