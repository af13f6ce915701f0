import { Load, type Outcome } from './load.ts';
import { sum, untilQuiet } from './processes.ts';
import type { Relay, StartRelay } from './relay.ts';
import { STREAM_COUNTS, streamsLabel, type Figure, type Row, type Sample, type Timing } from './row.ts';

const THROUGHPUT = 'MB/s';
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

export function through<R extends Relay>(
  startRelay: (...args: Parameters<StartRelay>) => Promise<R>,
  sampleOf: (outcome: Outcome, relay: R) => Sample = bulkSample,
): BulkContender {
  return async (timing) => {
    const load = await Load.start();
    const relay = await startRelay(load.address);
    return async (streams) => {
      const outcome = await load.run({ command: 'download', port: relay.port, streams, ...timing }, relay.pids);
      await untilQuiet(relay.pids);
      return sampleOf(outcome, relay);
    };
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
      return STREAM_COUNTS.map((streams) => ({
        variant: streamsLabel(streams),
        figures,
        ours: () => ours(streams),
        peer: () => peer(streams),
      }));
    },
  };
}
