import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { startTorNetwork } from '@wayleave/e2e/peers/tor-network';
import { fetchThrough } from '@wayleave/e2e/peers/tor-node';
import { start } from '@wayleave/e2e/role';
import { startPath } from '@wayleave/e2e/tor/relays';
import { dialTcp, upstreamProxy } from '@wayleave/net';
import {
  bulkFigures,
  bulkRow,
  bulkSample,
  paired,
  pairingService,
  THROUGHPUT,
  through,
  type Pairing,
} from '../bulk.ts';
import type { Outcome } from '../load.ts';
import { LEG_MS, overDistance, startLongPath, type MoveAway } from '../long-path.ts';
import { pidOf } from '../processes.ts';
import { relayOf, type Relay } from '../relay.ts';
import type { Row, Sample } from '../row.ts';

const MIDDLE_CPU = "middle relay's CPU s/GB";
/** KIST, the default, waits between its runs, which holds a loopback link back. */
const SCHEDULER = 'Schedulers Vanilla';

/** With its usual congestion window tor is idle more than half the time on loopback. Only a network's authorities can set this. */
const WIDE_WINDOWS = 'ConsensusParams cc_cwnd_min=1000 cc_cwnd_init=1000';

/** The processes are the client, the entry, the middle and the exit. */
function withMiddle(outcome: Outcome): Sample {
  return { ...bulkSample(outcome), [MIDDLE_CPU]: (outcome.cpuSeconds[2] ?? NaN) / (outcome.count / 1e9) };
}

async function torLinks(service: string, moveAway?: MoveAway): Promise<Relay> {
  const relays = await startPath();
  await moveAway?.(...relays.map((relay) => relay.address().port));
  return relayOf(await start(['connect', ...relays.map(({ link }) => link), service, '--listen', '0']), ...relays);
}

/** A private network, which refuses to start outside a loopback-only namespace. */
async function realTor(authorityLines: readonly string[], moveAway?: MoveAway): Promise<Pairing> {
  const network = await startTorNetwork({ authorityLines });
  const relays = [network.authority, network.middle, network.exit];
  for (const { folder, program } of relays) {
    appendFileSync(join(folder, 'torrc'), `${SCHEDULER}\n`);
    program.child.kill('SIGHUP');
  }
  await moveAway?.(...relays.map(({ orPort }) => orPort));
  const client = await network.addClient([
    SCHEDULER,
    `EntryNodes ${network.authority.fingerprint}`,
    'ConfluxEnabled 0',
  ]);
  await fetchThrough(client, network.webUrl);
  const dial = upstreamProxy(`socks5://127.0.0.1:${client.socksPort}`)(dialTcp);
  const { address, pairWith } = await pairingService();
  return {
    pids: [client, ...relays].map(({ program }) => pidOf(program)),
    openPair: () => pairWith(() => dial(address)),
  };
}

function torRow(name: string, peer: string, ...authorityLines: string[]): Row {
  return bulkRow(
    { name, work: 'Tor client and three relays', peer },
    [...bulkFigures(3), { name: MIDDLE_CPU, target: { atMost: 1 / 3 } }],
    { ours: through(torLinks, withMiddle), peer: paired(() => realTor(authorityLines), withMiddle) },
  );
}

const FLOOR = 'MB/s, against a floor';

function rateTwice(outcome: Outcome): Sample {
  const rate = bulkSample(outcome)[THROUGHPUT] ?? NaN;
  return { [THROUGHPUT]: rate, [FLOOR]: rate };
}

const farRow: Row = {
  name: 'far-tor',
  work: `Tor over three legs of ${LEG_MS} ms`,
  peer: 'tor',
  async prepare(timing) {
    // tor's relays link up before they are moved away. Those links keep Reno, so all others get it too.
    const moveAway = await startLongPath({ tcp: 'reno' });
    const [ours, peer] = await Promise.all([
      through((service) => torLinks(service, moveAway), rateTwice)(overDistance(timing)),
      paired(() => realTor([], moveAway), rateTwice)(overDistance(timing)),
    ]);
    const figures = [
      { name: THROUGHPUT, target: { atLeast: 1 } },
      { name: FLOOR, target: { atLeast: 10, absolute: true } },
    ];
    return [{ variant: 'one download (TCP reno)', figures, ours: () => ours(1), peer: () => peer(1) }];
  },
};

export const torRows = [torRow('tor', 'tor'), torRow('tor-wide', 'tor, wide windows', WIDE_WINDOWS), farRow];
