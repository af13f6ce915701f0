import { createRoute } from '@wayleave/net';
import { closeLater, describeWithPeers, echoServer, eventually, expectEcho, tempDir } from '@wayleave/testkit';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startTorAuthority, TOR_PEERS } from '../../src/peers/tor-network.ts';
import { startRelay } from '../../src/tor/relays.ts';

const NICKNAMES = ['one', 'two', 'three', 'four', 'five'];

describeWithPeers(TOR_PEERS, 'in a private network where every relay but the authority is ours', () => {
  test('a real client reaches a real onion service', async () => {
    const network = await startTorAuthority({
      authorityLines: [`TestingDirAuthVoteHSDir ${NICKNAMES.join()}`, 'TestingDirAuthVoteHSDirIsStrict 1'],
      async beforeVote({ dirPort }) {
        const directory = ['--authority', `127.0.0.1:${dirPort}`, '--dir-cache', `127.0.0.1:${dirPort}`];
        await Promise.all(NICKNAMES.map((nickname) => startRelay('--nickname', nickname, ...directory)));
        return NICKNAMES.length;
      },
    });
    expect(network.consensus().match(/^s .*HSDir/gm)).toHaveLength(NICKNAMES.length);

    // The authority is a relay too, and must not be the one that does the work.
    const oursOnly = [`ExcludeNodes ${network.authority.fingerprint}`];
    const [folder, echo] = [join(tempDir(), 'service'), await echoServer()];
    const [service, client] = await Promise.all([
      network.addClient([
        ...oursOnly,
        `HiddenServiceDir ${folder}`,
        `HiddenServicePort 7 ${echo.text}`,
        'HiddenServiceEnableIntroDoSDefense 1',
        'Log [rend]info stdout',
      ]),
      network.addClient(oursOnly),
    ]);
    await service.program.waitFor(/Uploading hidden service descriptor: finished with status 200/);

    const host = readFileSync(join(folder, 'hostname'), 'utf8').trim();
    const socks = closeLater(await createRoute([`socks5://127.0.0.1:${client.socksPort}`]));
    const stream = await eventually(() => socks.dial({ host, port: 7 }), 60_000);
    await expectEcho(stream, 2_000_000, { halfClose: false });
  }, 240_000);
});
