import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  connectTo,
  describeWithPeers,
  echoServer,
  eventually,
  expectEcho,
  run,
  tempDir,
  tempFile,
} from '@wayleave/testkit';
import { beforeAll, expect, test } from 'vitest';
import { startTorNetwork, TOR_PEERS, type TorNetwork } from '../../src/peers/tor-network.ts';
import { fetchThrough, startTorClient } from '../../src/peers/tor-node.ts';
import { start, wayleave, type Role } from '../../src/role.ts';
import { startRelay } from '../../src/tor/relays.ts';

const idOf = (hop) => new URL(hop).searchParams.get('id');

describeWithPeers(TOR_PEERS, 'in a private network of three real authorities', () => {
  let network: TorNetwork;
  let file: string;
  let cache: Role;

  async function curlThrough(proxy: Role, user = '') {
    const through = ['--noproxy', '', '--proxy', `socks5h://${user}${proxy.address().text}`];
    const { stdout, stderr } = await run('curl', ['-sS', ...through, network.webUrl]);
    return stdout + stderr;
  }

  beforeAll(async () => {
    network = await startTorNetwork({
      authorities: 3,
      async beforeVote({ torrc }) {
        file = tempFile('torrc', `${torrc}\nSocksPort 0\n`);
        cache = await startRelay('--nickname', 'wayleave', '--tor-network', file, '--log-level', 'debug');
        return 1;
      },
    });
    await cache.logged({ msg: 'the Tor directory is up to date', relays: 6 });
  }, 240_000);

  test('our relay has published itself as a directory cache', () => {
    const entry = /^r wayleave [^]*?^p .*/m.exec(network.consensus())?.[0];
    expect(entry).toMatch(/^s .*Running.*V2Dir/m);
    expect(entry).toMatch(/^pr Cons=2 Desc=2 DirCache=2 .*Microdesc=2/m);
  });

  test('our client bootstraps, shows its progress, keeps its guards and fetches through the relays', async () => {
    const state = tempDir();
    const echo = await echoServer();
    const client = await start([
      'connect',
      'tor://auto',
      echo.text,
      '--listen',
      '0',
      '--tor-network',
      file,
      '--state',
      state,
    ]);
    await client.logged(/keys of 100% of 6 Tor relays/);
    await expectEcho(await connectTo(client.address()), 2_000_000, { halfClose: false });
    expect(JSON.parse(readFileSync(join(state, 'tor-guards.json'), 'utf8')).guards).toHaveLength(6);

    const copy = tempDir();
    cpSync(state, copy, { recursive: true });
    const { stdout } = await wayleave(['probe', `tor://auto?network=${file}&state=${copy}`, echo.text]);
    expect(stdout).toMatch(/tor:\/\/auto .* \w+, \w+, exit\n.*connected/);
  });

  test('on stdio, the progress goes to stderr and the stream to stdout', async () => {
    const args = ['connect', 'tor://auto', new URL(network.webUrl).host, '--tor-network', file];
    const { code, stdout, stderr } = await wayleave(args, { input: 'GET / HTTP/1.0\r\n\r\n' });
    expect([code, stdout, stderr]).toEqual([
      0,
      expect.stringMatching(/^HTTP.* 200 [^]*ok$/),
      expect.stringMatching(/100%/),
    ]);
  });

  test('it serves SOCKS through an obfs4 bridge, with and without credentials', async () => {
    const bridge = await start([
      'pt-server',
      '--transport',
      'obfs4',
      '--listen',
      '0',
      '--target',
      cache.address().text,
    ]);
    const cert = decodeURIComponent(/cert=([^&]*)/.exec(bridge.link)[1]);
    const line = `Bridge obfs4 ${bridge.address().text} ${idOf(cache.link)} cert=${cert} iat-mode=0`;
    const bridged = tempFile('torrc', `${withDeadPorts(network.torrc)}\n${line}\n`);
    const proxy = await start(['connect', 'tor://auto', '--socks', '0', '--tor-network', bridged]);
    expect([await curlThrough(proxy), await curlThrough(proxy, 'one:x@')]).toEqual(['ok', 'ok']);
  });

  test('a real client bootstraps from our cache alone, in either flavour, and then gets diffs', async () => {
    const fallback = `FallbackDir 127.0.0.1:9 orport=${cache.address().port} id=${idOf(cache.link)}`;
    const authorityLine = withDeadPorts(network.torrc);
    // It may connect to nothing but our relay.
    const lines = [fallback, 'UseEntryGuards 0', `ReachableAddresses ${cache.address().text}`, 'Log [dir]info stdout'];
    const clients = await Promise.all(
      [0, 1].map((micro) => startTorClient([...lines, `UseMicrodescriptors ${micro}`], { authorityLine })),
    );
    for (const client of clients) expect(await fetchThrough(client, network.webUrl)).toBe('ok');
    await eventually(() => expect(clients[1].program.stdout).toMatch(/Applied consensus diff/), 150_000);
  }, 240_000);
});

/** The authorities' keys, at addresses where nothing answers. */
function withDeadPorts(torrc: string): string {
  return torrc.replace(/orport=\d+/g, 'orport=9').replace(/127\.0\.0\.1:\d+/g, '127.0.0.1:9');
}
