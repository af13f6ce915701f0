import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { dialTcp, NO_TARGET } from '@wayleave/net';
import { bridgeHop } from '@wayleave/pt-transports';
import { describeWithPeers, echoServer, expectEcho, readAll, readBytes, serveTcp, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { managedClient, managedServer, OBFS4PROXY, WAYLEAVE_PT } from '../../src/pt/programs.ts';

// Its table of lengths holds neither 0, on which obfs4proxy crashes in iat-mode 2, nor only tiny values.
const KEYS = { 'node-id': '11'.repeat(20), 'private-key': '22'.repeat(32), 'drbg-seed': '33'.repeat(24) };

describeWithPeers(['obfs4proxy'], 'with obfs4proxy', () => {
  test.for([
    ['0', 8_000_000],
    ['1', 100_000],
    ['2', 50_000],
  ] as const)('obfs4 works in both directions with iat-mode %s', async ([iatMode, size]) => {
    const echo = await serveTcp((socket) => socket.write('hi', () => socket.pipe(socket)));
    const args = { ...KEYS, 'iat-mode': iatMode };
    const [ourServer, theirServer, ourClient, theirClient] = await Promise.all([
      managedServer(WAYLEAVE_PT, 'obfs4', echo, { args }),
      managedServer(OBFS4PROXY, 'obfs4', echo, { args }),
      managedClient(WAYLEAVE_PT, 'obfs4'),
      managedClient(OBFS4PROXY, 'obfs4'),
    ]);
    expect(ourServer.args).toEqual(theirServer.args);
    await Promise.all(
      [theirClient.dial(ourServer), ourClient.dial(theirServer)].map(async (dialling) => {
        const connection = await dialling;
        // obfs4proxy's client draws from a random table, which may hold 0, until it has read something from the bridge.
        await readBytes(connection, 2);
        await expectEcho(connection, size, { halfClose: false });
        connection.destroy();
      }),
    );
  });

  test.for([
    ['obfs4proxy', OBFS4PROXY, WAYLEAVE_PT],
    ['us', WAYLEAVE_PT, OBFS4PROXY],
  ] as const)('a bridge set up by %s keeps its cert and its files under the other', async ([, first, second]) => {
    const [echo, state] = [await echoServer(), tempDir()];
    const read = (name: string) => readFileSync(join(state, name), 'utf8');
    const files = () => [read('obfs4_state.json'), read('obfs4_bridgeline.txt').replace(/^#.*\n/gm, '')];
    const before = await managedServer(first, 'obfs4', echo, { state, args: { 'iat-mode': '1' } });
    await before.close();
    const written = files();
    expect(statSync(join(state, 'obfs4_state.json')).mode & 0o777).toBe(0o600);

    const after = await managedServer(second, 'obfs4', echo, { state });
    expect([after.args, files()]).toEqual([before.args, written]);
    const connection = await (await bridgeHop({ ...before, address: after.address }))(dialTcp)(NO_TARGET);
    await expectEcho(connection, 5000, { halfClose: false });
    connection.destroy();
  });

  test('its meek_lite client works with our server, and hears when the service closes', async () => {
    const service = await serveTcp((socket) => {
      void readBytes(socket, 3).then(async (word) =>
        word.toString() === 'bye' ? socket.end('so long') : socket.pipe(socket),
      );
    });
    const [server, client] = await Promise.all([
      managedServer(WAYLEAVE_PT, 'meek', service),
      managedClient(OBFS4PROXY, 'meek_lite'),
    ]);
    const front = `127.0.0.1:${server.address.port}`;
    const line = `meek_lite 127.0.0.1:1 url=http://behind.the.front.test/ front=${front}`;
    const [bulk, brief] = [await client.dial(line), await client.dial(line)];
    bulk.write('hey');
    await expectEcho(bulk, 2_000_000, { halfClose: false });
    brief.write('bye');
    expect((await readAll(brief)).toString()).toBe('so long');
    for (const connection of [bulk, brief]) connection.destroy();
  });
});
