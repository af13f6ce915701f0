import { createRoute } from '@wayleave/net';
import { closeLater, describeWithPeers, echoServer, eventually, expectEcho, tempFile } from '@wayleave/testkit';
import { digestOf, noise, serveTcp } from '@wayleave/testkit';
import { createTorClient } from '@wayleave/tor-link';
import { beforeAll, expect, test } from 'vitest';
import { startTorNetwork, TOR_PEERS, type TorNetwork } from '../../src/peers/tor-network.ts';
import { fetchThrough } from '../../src/peers/tor-node.ts';
import { wayleave, type Role } from '../../src/role.ts';
import { metric } from '../../src/rpch/roles.ts';
import { dialThrough, EXIT_TO_LOOPBACK, startRelay } from '../../src/tor/relays.ts';
import { startSteeredClient } from '../../src/tor/steered-client.ts';

const SIZE = 20_000_000;

const idOf = (hop) => new URL(hop).searchParams.get('id');

describeWithPeers(TOR_PEERS, 'in a private network of real tor that demands authenticated SENDMEs', () => {
  let network: TorNetwork;
  let listed: Role;
  let ourExit: Role;
  let ours: string[];
  let real: string[];

  beforeAll(async () => {
    network = await startTorNetwork({
      authorityLines: ['ConsensusParams sendme_accept_min_version=1'],
      async beforeVote({ dirPort }) {
        const policy = ['--exit-policy', 'reject *:25, accept *:443', '--contact', 'nobody@example.invalid'];
        listed = await startRelay('--nickname', 'wayleave', '--authority', `127.0.0.1:${dirPort}`, ...policy);
        return 1;
      },
    });
    const relays = await Promise.all([startRelay(), startRelay(), startRelay(...EXIT_TO_LOOPBACK, '--admin', '0')]);
    ourExit = relays[2];
    ours = relays.map(({ link }) => link);
    real = [network.authority.hop, network.middle.hop, network.exit.hop];
    await eventually(() =>
      expect(network.exit.read('cached-consensus').toString()).toContain('sendme_accept_min_version=1'),
    );
  });

  test('the authority lists our relay as Running, with its protocols and policy', () => {
    const entry = /^r wayleave [^]*?^p .*/m.exec(network.consensus())?.[0];
    expect(entry).toMatch(/^s .*Running.*Valid/m);
    expect(entry).toMatch(/^pr Desc=2 FlowCtrl=1-2 HSDir=2 HSIntro=4-5 HSRend=2 Link=3-5 LinkAuth=3 Relay=2-4$/m);
    expect(entry).toMatch(/^p accept 443$/m);
  });

  test('a relay points out the protocols that the network requires and it lacks', async () => {
    listed.reload();
    const record = await listed.logged(/lacks protocols .* required/);
    expect(record.missing).toMatch(/DirCache=2/);
    expect(record.missing).not.toMatch(/Link=/);
  });

  test('a real client bootstraps with our relay as its bridge', async () => {
    const bridge = await startRelay('--dir-cache', `127.0.0.1:${network.dirPort}`);
    const client = await network.addClient(['UseBridges 1', `Bridge ${bridge.address().text} ${idOf(bridge.link)}`]);
    await client.bootstrapped();
    expect(await fetchThrough(client, network.webUrl)).toBe('ok');
    const socks = closeLater(await createRoute([`socks5://127.0.0.1:${client.socksPort}`]));
    await expectEcho(await socks.dial(await echoServer()), 2_000_000, { halfClose: false });
  });

  test('our client carries 20 MB each way through three real relays', async () => {
    await expectEcho(await dialThrough(real, await echoServer()), SIZE, { halfClose: false });
  });

  test('a real exit agrees on congestion control, stops at XOFF and goes on at XON', async () => {
    const sent = noise(SIZE);
    const client = closeLater(createTorClient({ hops: real }));
    const stalled = await client.dial(await serveTcp((socket) => sent.pipe(socket)));
    // More than a fixed window would let through.
    await eventually(() => expect(stalled.readableLength).toBeGreaterThan(500 * 498));
    // Streams take turns, so one that had not stopped would get as far as this one.
    await expectEcho(await client.dial(await echoServer()), SIZE / 2, { halfClose: false });
    expect(stalled.readableLength).toBeLessThan(SIZE / 4);
    expect(await digestOf(stalled)).toEqual({ size: SIZE, digest: sent.digest() });
  });

  test('a real client carries 20 MB each way through three of ours, with congestion control', async () => {
    await expectEcho(await (await startSteeredClient()).dial(ours, await echoServer()), SIZE, { halfClose: false });
    expect(await metric(ourExit, 'tor_congestion_controlled_circuits')).toBe(1);
  });

  test.each([0, 1, 2])('a real client carries 20 MB each way with our relay at position %i', async (position) => {
    const hops = real.with(position, ours[position]);
    await expectEcho(await (await startSteeredClient()).dial(hops, await echoServer()), SIZE, { halfClose: false });
  });

  test("tor-hop makes a real relay's hop from the descriptor that the authority holds", async () => {
    const response = await fetch(`http://127.0.0.1:${network.dirPort}/tor/server/fp/${network.middle.fingerprint}`);
    const { stdout } = await wayleave(['tor-hop', tempFile('descriptor', await response.text())]);
    expect(stdout).toBe(`${network.middle.hop}\n`);
  });
});
