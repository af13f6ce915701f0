// What a connection costs, apart from its bytes.
import { withCleanup } from '@wayleave/testkit';
import { Load, type Outcome, type Work } from '../load.ts';
import { residentKilobytes, sum, untilQuiet } from '../processes.ts';
import { haproxy, proxyproto, type Relay, type StartRelay } from '../relay.ts';
import { STREAM_COUNTS, streamsLabel, type Figure, type Row, type Sample, type Timing } from '../row.ts';

const RATE = 'connections/s';
const CPU = 'CPU µs each';
const DELAY = 'added µs at p99';
const MEMORY = 'kB each';
const GROWTH = 'CPU per new connection, over that with 800 open';
const [FEW, MANY] = [800, 8000];
/** V8 compiles the code for a connection only after thousands of them, and a daemon runs for months. */
const WARMING_EXCHANGES = 10_000;

interface Rig {
  load: Load;
  relay: Relay;
  run(work: Work): Promise<Outcome>;
}

async function startRig(startRelay: StartRelay): Promise<Rig> {
  const load = await Load.start();
  const relay = await startRelay(load.address);
  async function run(work: Work): Promise<Outcome> {
    const outcome = await load.run({ port: relay.port, ...work }, relay.pids);
    await untilQuiet(relay.pids);
    return outcome;
  }
  return { load, relay, run };
}

async function warm(rig: Rig, command: Work['command']): Promise<void> {
  for (let done = 0; done < WARMING_EXCHANGES;) done += (await rig.run({ command, streams: 32, ms: 500 })).count;
}

const microsecondsEach = ({ cpuSeconds, count }: Outcome): number => (sum(cpuSeconds) / count) * 1e6;

function warmRow(
  names: Pick<Row, 'name' | 'work'>,
  command: Work['command'],
  figures: readonly Figure[],
  sample: (rig: Rig, work: Work) => Promise<Sample>,
): Row {
  return {
    ...names,
    peer: 'HAProxy',
    async prepare(timing) {
      const [ours, peer] = [await startRig(proxyproto('splice')), await startRig(haproxy('smart'))];
      for (const rig of [ours, peer]) await warm(rig, command);
      return STREAM_COUNTS.map((streams) => ({
        variant: streamsLabel(streams),
        figures,
        ours: () => sample(ours, { command, streams, ...timing }),
        peer: () => sample(peer, { command, streams, ...timing }),
      }));
    },
  };
}

async function shortSample(rig: Rig, work: Work): Promise<Sample> {
  const outcome = await rig.run(work);
  return { [RATE]: outcome.count / outcome.seconds, [CPU]: microsecondsEach(outcome) };
}

async function delaySample(rig: Rig, work: Work): Promise<Sample> {
  const direct = await rig.run({ ...work, port: rig.load.port, warmMs: 50, ms: 200 });
  return { [DELAY]: (await rig.run(work)).p99Microseconds - direct.p99Microseconds };
}

/** In a new process each time, so that all the heap that it grows is charged to the idle connections. */
function idleSample(startRelay: StartRelay, { ms, warmMs }: Timing): Promise<Sample> {
  return withCleanup(async () => {
    const rig = await startRig(startRelay);
    const memoryWith = async (streams: number): Promise<number> => {
      await rig.run({ command: 'hold', streams, warmMs: 100 });
      return sum(rig.relay.pids.map(residentKilobytes));
    };
    const cost = async (): Promise<number> =>
      microsecondsEach(await rig.run({ command: 'short', streams: 32, warmMs, ms: Math.round(ms / 2) }));
    const [empty, full] = [await memoryWith(1), await memoryWith(MANY)];
    await warm(rig, 'short');
    const withMany = await cost();
    await memoryWith(FEW);
    return { [MEMORY]: (full - empty) / (MANY - 1), [GROWTH]: withMany / (await cost()) };
  });
}

export const connectionRows: Row[] = [
  warmRow(
    { name: 'short', work: 'Short connections' },
    'short',
    [{ name: RATE, target: { atLeast: 0.6 } }, { name: CPU }],
    shortSample,
  ),
  warmRow({ name: 'delay', work: 'Round trips' }, 'ping', [{ name: DELAY, target: { atMost: 1.5 } }], delaySample),
  {
    name: 'idle',
    work: 'Idle connections',
    peer: 'HAProxy',
    prepare: async (timing) => [
      {
        variant: '8,000 open',
        figures: [
          { name: MEMORY, target: { atMost: 12, absolute: true } },
          { name: GROWTH, target: { atMost: 1.25, absolute: true } },
        ],
        ours: () => idleSample(proxyproto('splice'), timing),
        peer: () => idleSample(haproxy('smart'), timing),
      },
    ],
  },
];
