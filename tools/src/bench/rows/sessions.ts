// JET sessions, over a long path and on loopback.
import { setTimeout as sleep } from 'node:timers/promises';
import { readBytes, withCleanup } from '@wayleave/testkit';
import { THROUGHPUT } from '../bulk.ts';
import { downloadRate, echo, firstByteMs, keystrokeMs, millisecondsOf, open, PING } from '../clients.ts';
import { Load } from '../load.ts';
import { LEG_MS, overDistance, startLongPath, type PathShape } from '../long-path.ts';
import { residentKilobytes, untilQuiet } from '../processes.ts';
import type { Figure, Match, Row, Sample, Timing } from '../row.ts';
import { median } from '../table.ts';
import { jetTunnel, SSH_BOTH_WAYS, sshTunnel, type Entrance, type Tunnel } from '../tunnels.ts';

const WORK = `JET over two legs of ${LEG_MS} ms`;
const ECHO = 'ms for an echo';
const [CLIENT_MEMORY, SERVICE_MEMORY] = ["kB each, client's peer", "kB each, service's peer"];
const [FEW, MANY] = [500, 4000];

/** A match of one figure. */
function match(variant: string, figure: Figure, ours: () => Promise<number>, peer?: () => Promise<number>): Match {
  const trial = (measure: () => Promise<number>) => async (): Promise<Sample> => ({ [figure.name]: await measure() });
  return { variant, figures: [figure], ours: trial(ours), peer: peer && trial(peer) };
}

/** An entrance whose session is open. */
async function enterWarm(tunnel: Tunnel): Promise<Entrance> {
  const entrance = await tunnel.enter();
  (await echo(await open(entrance.port))).destroy();
  return entrance;
}

async function startFar(shape: PathShape) {
  const [moveAway, load] = await Promise.all([startLongPath(shape), Load.start()]);
  load.serve();
  return { moveAway, load };
}

const settings = ({ tcp }: PathShape, tlsGroup: string): string => `(TCP ${tcp}, TLS ${tlsGroup})`;

async function startBothFar(shape: PathShape) {
  const { moveAway, load } = await startFar(shape);
  const [jet, ssh] = await Promise.all([jetTunnel(load.address, moveAway), sshTunnel(load.address, moveAway)]);
  const [ours, peer] = await Promise.all([enterWarm(jet), enterWarm(ssh)]);
  return { load, jet, ssh, ours, peer, label: settings(shape, jet.tlsGroup) };
}

async function usualFirstByteMs({ port }: Entrance): Promise<number> {
  const times: number[] = [];
  while (times.length < 5) times.push(await firstByteMs(port));
  return median(times);
}

async function clearPathMatches(timing: Timing): Promise<Match[]> {
  const { load, jet, ssh, ours, peer, label } = await startBothFar({ tcp: 'bbr' });
  const inLegs = (measure: () => Promise<number>) => async () => (await withCleanup(measure)) / LEG_MS;
  async function freshConnectMs(): Promise<number> {
    const { port, pid } = await jet.enter();
    await untilQuiet([pid]);
    return firstByteMs(port);
  }
  function freshSsh(): Promise<unknown> {
    const { stdin, stdout } = ssh.dial().child;
    stdin.write(PING);
    return readBytes(stdout, PING.length);
  }
  async function download({ port, pid }: Entrance): Promise<number> {
    const { count, seconds } = await load.run({ command: 'download', port, streams: 1, ...overDistance(timing) });
    load.serve();
    await untilQuiet([pid]);
    return count / 1e6 / seconds;
  }
  // No scope of its own here, since that would end the new relay.
  async function recoverySeconds(): Promise<number> {
    const socket = await echo(await open(ours.port));
    await jet.replaceRelay(() => sleep(overDistance(timing).ms));
    const ms = await millisecondsOf(() => echo(socket));
    socket.destroy();
    return ms / 1000;
  }
  return [
    match(
      `first byte on a new connection ${label}`,
      { name: 'ms', target: { atMost: 0.8 } },
      () => usualFirstByteMs(ours),
      () => usualFirstByteMs(peer),
    ),
    match(
      'the same with no session yet',
      { name: 'round trips of one leg', target: { atMost: 10, absolute: true } },
      inLegs(freshConnectMs),
      inLegs(() => millisecondsOf(freshSsh)),
    ),
    match(
      'one download',
      { name: THROUGHPUT, target: { atLeast: 4 } },
      () => download(ours),
      () => download(peer),
    ),
    match(
      'a killed relay is back',
      { name: 's until a stream flows', target: { atMost: 2, absolute: true } },
      recoverySeconds,
    ),
  ];
}

function typingSample({ port }: Entrance, timing: Timing): Promise<Sample> {
  return withCleanup(async () => {
    const socket = await echo(await open(port));
    let echoMs = NaN;
    const rate = await downloadRate([port], timing, async () => (echoMs = await keystrokeMs(socket, timing.ms)));
    return { [ECHO]: echoMs, [THROUGHPUT]: rate };
  });
}

function typingRow(name: string, tcp: PathShape['tcp']): Row {
  return {
    name,
    work: WORK,
    peer: SSH_BOTH_WAYS,
    async prepare(timing) {
      const { ours, peer, label } = await startBothFar({ tcp, megabits: 20 });
      return [
        {
          variant: `keystrokes beside a download at 20 Mbit/s ${label}`,
          figures: [{ name: ECHO, target: { atMost: 0.5 } }, { name: THROUGHPUT }],
          ours: () => typingSample(ours, overDistance(timing)),
          peer: () => typingSample(peer, overDistance(timing)),
        },
      ];
    },
  };
}

function lossRow(name: string, tcp: PathShape['tcp']): Row {
  return {
    name,
    work: WORK,
    peer: 'eight sessions',
    async prepare(timing) {
      const shape = { tcp, loss: 0.01 };
      const { moveAway, load } = await startFar(shape);
      const jet = await jetTunnel(load.address, moveAway);
      const shared = await jet.enter();
      const separate = await Promise.all(Array.from({ length: 8 }, async () => (await jet.enter()).port));
      const together = separate.map(() => shared.port);
      return [
        match(
          `eight downloads under 1% loss ${settings(shape, jet.tlsGroup)}`,
          { name: THROUGHPUT },
          () => downloadRate(together, overDistance(timing)),
          () => downloadRate(separate, overDistance(timing)),
        ),
      ];
    },
  };
}

/** In new processes each time, whose heaps have no room to spare from other work. */
function idleSample(): Promise<Sample> {
  return withCleanup(async () => {
    const load = await Load.start();
    const jet = await jetTunnel(load.address);
    const { port, pid } = await jet.enter();
    const pids = [pid, jet.servicePid];
    async function holding(streams: number): Promise<number[]> {
      await load.run({ command: 'hold', port, streams, warmMs: 100 });
      await untilQuiet(pids);
      return pids.map(residentKilobytes);
    }
    const [few, many] = [await holding(FEW), await holding(MANY)];
    const growth = (index: number): number => ((many[index] ?? NaN) - (few[index] ?? NaN)) / (MANY - FEW);
    return { [CLIENT_MEMORY]: growth(0), [SERVICE_MEMORY]: growth(1) };
  });
}

async function loopbackMatches({ ms }: Timing): Promise<Match[]> {
  const load = await Load.start();
  const [jet, ssh] = await Promise.all([jetTunnel(load.address), sshTunnel(load.address)]);
  const [ours, peer] = await Promise.all([jet.enter(), ssh.enter()]);
  async function connectionRate({ port, pid }: Entrance): Promise<number> {
    const { count, seconds } = await load.run({ command: 'short', port, streams: 8, warmMs: 2 * ms, ms });
    await untilQuiet([pid]);
    return count / seconds;
  }
  return [
    match(
      'new connections',
      { name: 'connections/s', target: { atLeast: 1 } },
      () => connectionRate(ours),
      () => connectionRate(peer),
    ),
    {
      variant: 'idle streams',
      figures: [CLIENT_MEMORY, SERVICE_MEMORY].map((name) => ({ name, target: { atMost: 12, absolute: true } })),
      ours: idleSample,
    },
  ];
}

export const sessionRows: Row[] = [
  { name: 'far', work: WORK, peer: SSH_BOTH_WAYS, prepare: clearPathMatches },
  typingRow('far-typing', 'bbr'),
  typingRow('far-typing-cubic', 'cubic'),
  lossRow('far-loss', 'bbr'),
  lossRow('far-loss-cubic', 'cubic'),
  { name: 'streams', work: 'JET on loopback', peer: SSH_BOTH_WAYS, prepare: loopbackMatches },
];
