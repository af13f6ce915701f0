import { parseBridge } from '@wayleave/core/pt';
import { describeWithPeers, eventually, freePort } from '@wayleave/testkit';
import { beforeAll, expect, test } from 'vitest';
import { startTorNetwork, TOR_PEERS, type TorNetwork } from '../../src/peers/tor-network.ts';
import { fetchThrough } from '../../src/peers/tor-node.ts';
import { WAYLEAVE_PT } from '../../src/pt/programs.ts';

const US = WAYLEAVE_PT.join(' ');

describeWithPeers([...TOR_PEERS, 'obfs4proxy'], 'under real tor', () => {
  let network: TorNetwork;
  let bridge: Awaited<ReturnType<TorNetwork['addRelay']>>;
  let ports: Record<string, number>;

  beforeAll(async () => {
    network = await startTorNetwork();
    ports = { obfs4: await freePort(), webtunnel: await freePort() };
    bridge = await network.addRelay('bridge', [
      'BridgeRelay 1',
      'PublishServerDescriptor 0',
      'FetchDirInfoEarly 1',
      'ExtORPort 127.0.0.1:auto',
      'Log [net]debug stdout',
      `ServerTransportPlugin obfs4,webtunnel exec ${US}`,
      ...Object.entries(ports).map(([name, port]) => `ServerTransportListenAddr ${name} 127.0.0.1:${port}`),
      `ServerTransportOptions webtunnel url=http://127.0.0.1:${ports.webtunnel}/secret`,
    ]);
    await bridge.program.waitFor(/Registered server transport 'obfs4'/);
    await bridge.bootstrapped();
  });

  function obfs4Line() {
    const file = bridge.read('pt_state/obfs4_bridgeline.txt').toString();
    const { args } = parseBridge(file.replace('<IP ADDRESS>:<PORT>', '127.0.0.1:1'));
    return `Bridge obfs4 127.0.0.1:${ports.obfs4} ${bridge.fingerprint} cert=${args.cert} iat-mode=0`;
  }

  const clientOf = (plugin: string, ...lines: string[]) =>
    network.addClient(['UseBridges 1', `ClientTransportPlugin ${plugin}`, ...lines]);

  test('a page comes through us at both ends, and through obfs4proxy to our bridge', async () => {
    const [, madeUp] = await bridge.program.waitFor(
      /Registered server transport 'webtunnel' at '(\[2001:db8:.*\]:443)'/,
    );
    const webtunnelLine = `Bridge webtunnel ${madeUp} ${bridge.fingerprint} url=http://127.0.0.1:${ports.webtunnel}/secret`;
    const clients = await Promise.all([
      clientOf(`obfs4 exec ${US}`, obfs4Line()),
      clientOf(`webtunnel exec ${US}`, webtunnelLine),
      clientOf('obfs4 exec /usr/bin/obfs4proxy', obfs4Line()),
    ]);
    expect(await Promise.all(clients.map((client) => fetchThrough(client, network.webUrl)))).toEqual([
      'ok',
      'ok',
      'ok',
    ]);
    // tor logs this for a USERADDR record on its Extended ORPort.
    await eventually(() => expect(bridge.program.stdout).toMatch(/Received USERADDR/));
  });

  test("a bad argument is named in tor's own log", async () => {
    const client = await clientOf(`obfs4 exec ${US}`, obfs4Line().replace(/cert=\S+/, ''));
    expect((await client.program.waitFor(/\[warn\] Managed proxy .*/))[0]).toContain('cert is missing');
  });
});
