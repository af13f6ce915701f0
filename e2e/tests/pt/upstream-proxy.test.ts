import { describeWithPeers, echoServer, expectEcho, freePort, Program, tempFile, waitForPort } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { managedClient, managedServer, WAYLEAVE_PT } from '../../src/pt/programs.ts';

async function expectEchoThrough(proxy: string, version: string, transport: string, stop: () => Promise<void>) {
  const echo = await echoServer();
  const [bridge, client] = await Promise.all([
    managedServer(WAYLEAVE_PT, transport, echo),
    managedClient(WAYLEAVE_PT, transport, { proxy, versions: [version] }),
  ]);
  const connection = await client.dial(bridge);
  await expectEcho(connection, 1_000_000, { halfClose: false });
  connection.destroy();
  // There is no way round the proxy.
  await stop();
  await expect(client.dial(bridge)).rejects.toThrow(/connection refused/);
}

describeWithPeers(['microsocks', 'tinyproxy'], 'TOR_PT_PROXY', () => {
  test.for([
    ['1', 'p@:/%41'],
    ['2', 'p%40%3A%2F%2541'],
  ])('names microsocks, with the password as a parent of version %s writes it', async ([version, password]) => {
    const port = await freePort();
    const proxy = new Program('microsocks', ['-i', '127.0.0.1', '-p', String(port), '-u', 'tor', '-P', 'p@:/%41']);
    await waitForPort(port);
    await expectEchoThrough(`socks5://tor:${password}@127.0.0.1:${port}`, version, 'obfs4', () => proxy.kill());
  });

  test('names tinyproxy', async () => {
    const port = await freePort();
    const config = tempFile('tinyproxy.conf', `Listen 127.0.0.1\nPort ${port}\nTimeout 600\nBasicAuth tor secret\n`);
    const proxy = new Program('tinyproxy', ['-d', '-c', config]);
    await waitForPort(port);
    await expectEchoThrough(`http://tor:secret@127.0.0.1:${port}`, '1', 'websocket', () => proxy.kill());
  });
});
