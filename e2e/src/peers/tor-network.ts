import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { eventually, freePort, LOOPBACK_ONLY, run, serve, tempDir } from '@wayleave/testkit';
import { exitLines, fingerprintIn, requireLoopbackOnly, startTorClient, startTorRelay } from './tor-node.ts';
import { withoutDefaults, type TorClient, type TorNodeOptions, type TorRelay } from './tor-node.ts';

/** For `describeWithPeers`. */
export const TOR_PEERS = ['tor', 'tor-gencert', 'curl', LOOPBACK_ONLY];

/** In seconds. It must divide a day. */
const VOTE_INTERVAL = 20;

interface TorNetworkOptions {
  /** How many vote. By default, one. */
  authorities?: number;
  /** More torrc lines for the authority, such as `ConsensusParams`. */
  authorityLines?: readonly string[];
  /** Starts further relays before the first vote, and says how many, so that the first consensus lists them. */
  beforeVote?(directory: Pick<TorNetwork, 'dirPort' | 'torrc' | 'addRelay'>): Promise<number>;
}

/** A private network of real tor: an authority, a middle relay and an exit. It lasts until the test or file ends. */
export interface TorNetwork {
  dirPort: number;
  /** Its `DirAuthority` lines. */
  torrc: string;
  /** The first one. */
  authority: TorRelay;
  middle: TorRelay;
  exit: TorRelay;
  /** A page that answers "ok". Exits refuse the ports of relays, so tests need one of their own. */
  webUrl: string;
  /** A further relay or, with `BridgeRelay 1` among its torrc lines, a bridge. */
  addRelay(nickname: string, lines?: readonly string[], env?: TorNodeOptions['env']): Promise<TorRelay>;
  /** A client, with its own torrc lines such as `UseBridges 1`. `fetchThrough` waits until it works. */
  addClient(lines?: readonly string[], env?: TorNodeOptions['env']): Promise<TorClient>;
  /** The authority's current consensus. */
  consensus(): string;
}

type TorAuthority = Omit<TorNetwork, 'middle' | 'exit'>;

export async function startTorNetwork(options: TorNetworkOptions = {}): Promise<TorNetwork> {
  let relays!: Pick<TorNetwork, 'middle' | 'exit'>;
  const network = await startTorAuthority({
    ...options,
    async beforeVote(directory) {
      const [middle, exit, others = 0] = await Promise.all([
        directory.addRelay('middle'),
        directory.addRelay('exit', exitLines()),
        options.beforeVote?.(directory),
      ]);
      relays = { middle, exit };
      return 2 + others;
    },
  });
  return { ...network, ...relays };
}

/** A network whose only relays are the authorities and those that `beforeVote` starts. */
export async function startTorAuthority(options: TorNetworkOptions): Promise<TorAuthority> {
  requireLoopbackOnly();
  const homes = [await newAuthority('auth')];
  while (homes.length < (options.authorities ?? 1)) homes.push(await newAuthority(`auth${homes.length + 1}`));
  const [{ folder, dirPort }] = homes as [AuthorityHome];
  const authorityLine = (await Promise.all(homes.map(makeAuthorityKeys))).join('\n');
  const addRelay: TorNetwork['addRelay'] = (name, lines, env) => startTorRelay(name, lines, { authorityLine, env });

  // Voting rounds are aligned to the clock, and the offset moves them.
  const offsetFile = join(folder, 'offset.torrc');
  const nextConsensusIn = (seconds: number): void => {
    const offset = (Math.floor(Date.now() / 1000) + seconds) % VOTE_INTERVAL;
    writeFileSync(offsetFile, `TestingV3AuthVotingStartOffset ${offset}\n`);
  };

  // The first vote is held back until every descriptor is in, and then called at once.
  nextConsensusIn(VOTE_INTERVAL - 1);
  const authorities = await Promise.all(
    homes.map((home) => {
      const lines = [...votingLines(home.dirPort), `%include ${offsetFile}`, ...(options.authorityLines ?? [])];
      return startTorRelay(home.nickname, lines, { authorityLine, ...home });
    }),
  );
  const [authority] = authorities as [TorRelay];
  const others = (await options.beforeVote?.({ dirPort, torrc: authorityLine, addRelay })) ?? 0;
  // An authority that started too late for another's descriptor learns of it from that one's vote.
  for (const home of homes) {
    await waitForMatches(/^router /gm, 1 + others, async () => {
      return (await fetch(`http://127.0.0.1:${home.dirPort}/tor/server/all`)).text();
    });
  }
  nextConsensusIn(homes.length > 1 ? 6 : 5);
  for (const { program } of authorities) program.child.kill('SIGHUP');
  const consensus = (): string => authority.read('cached-consensus').toString();
  await waitForMatches(/^s .*Running/gm, homes.length + others, consensus);

  const web = await serve(createServer((_request, response) => response.end('ok')));
  return {
    dirPort,
    torrc: authorityLine,
    authority,
    webUrl: `http://${web.text}/`,
    addRelay,
    // FetchDirInfoEarly makes a client ask the authority, not a mirror that may lag.
    addClient: (own = [], env) => startTorClient(['FetchDirInfoEarly 1', ...own], { authorityLine, env }),
    consensus,
  };
}

function waitForMatches(pattern: RegExp, count: number, read: () => string | Promise<string>): Promise<void> {
  return eventually(async () => {
    const found = (await read()).match(pattern)?.length ?? 0;
    if (found < count) throw new Error(`the authority has ${found} of ${count} matches for ${pattern}`);
  }, 110_000);
}

interface AuthorityHome {
  nickname: string;
  folder: string;
  dirPort: number;
  orPort: number;
}

async function newAuthority(nickname: string): Promise<AuthorityHome> {
  return { nickname, folder: tempDir(), dirPort: await freePort(), orPort: await freePort() };
}

/** Both of the authority's fingerprints must exist before any node can be configured. Gives the line that names it. */
async function makeAuthorityKeys({ nickname, folder, dirPort, orPort }: AuthorityHome): Promise<string> {
  mkdirSync(join(folder, 'keys'), { mode: 0o700 });
  const key = (name: string): string => join(folder, 'keys', `authority_${name}`);
  const files = ['-i', key('identity_key'), '-s', key('signing_key'), '-c', key('certificate')];
  const identity = ['--create-identity-key', '--passphrase-fd', '0', '-m', '12', '-a', `127.0.0.1:${dirPort}`];
  const [, empty = ''] = withoutDefaults(folder);
  const offline = ['--DisableNetwork', '1', '--DataDirectory', folder, '--ORPort', `127.0.0.1:${orPort}`];
  const results = await Promise.all([
    run('tor-gencert', [...identity, ...files], { input: '\n' }),
    run('tor', [...withoutDefaults(folder), '-f', empty, '--list-fingerprint', ...offline]),
  ]);
  const failed = results.find(({ code }) => code !== 0);
  if (failed) throw new Error(`the authority's keys were not made: ${failed.stdout}${failed.stderr}`);
  const v3Identity = /^fingerprint (\w+)/m.exec(readFileSync(key('certificate'), 'utf8'))?.[1];
  return `DirAuthority ${nickname} orport=${orPort} no-v2 v3ident=${v3Identity} 127.0.0.1:${dirPort} ${fingerprintIn(folder)}`;
}

function votingLines(dirPort: number): string[] {
  return [
    `DirPort 127.0.0.1:${dirPort}`,
    'AuthoritativeDirectory 1',
    'V3AuthoritativeDirectory 1',
    `TestingV3AuthInitialVotingInterval ${VOTE_INTERVAL}`,
    'TestingV3AuthInitialVoteDelay 2',
    'TestingV3AuthInitialDistDelay 2',
    `V3AuthVotingInterval ${VOTE_INTERVAL}`,
    'V3AuthVoteDelay 2',
    'V3AuthDistDelay 2',
    'TestingDirAuthVoteGuard *',
    'TestingDirAuthVoteExit exit',
  ];
}
