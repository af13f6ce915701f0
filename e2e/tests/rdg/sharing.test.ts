import { chmodSync, readFileSync, statSync } from 'node:fs';
import { once } from 'node:events';
import { ExtendedAuth } from '@wayleave/core/rdg/internal';
import { dialTcp } from '@wayleave/net';
import { createRdGateway } from '@wayleave/rd-gateway';
import { closeLater, echoServer, expectEcho, ManualClock, tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { openChannel, requests, upgrade } from '../../src/rdg/client.ts';
import { TOKEN_KEY, tokenFor } from '../../src/rdg/gateway.ts';
import { wayleave } from '../../src/role.ts';

const FLOOD = 500;

async function setUp(more = {}) {
  const rules = { tokenKeys: [TOKEN_KEY], desktops: { office: { target: await echoServer() } }, ...more };
  const clock = new ManualClock(Date.now());
  return closeLater(await createRdGateway({ listen: ['http://127.0.0.1:0'], clock, ...rules })).endpoints[0].address;
}

// The gateway runs in this process, so the test sees an answer only once the gateway has given others a turn.
test.for(['RDG_OUT_DATA /remoteDesktopGateway/', 'RPC_IN_DATA /rpc/rpcproxy.dll'])(
  'others get a turn during a flood of %s',
  async (line) => {
    const connection = await dialTcp(await setUp());
    connection.write(`${line} HTTP/1.1\r\nContent-Length: 0\r\n\r\n`.repeat(FLOOD));
    const [first] = await once(connection.resume(), 'data');
    connection.destroy();
    expect(String(first).match(/^HTTP\/1.1 401/gm).length).toBeLessThan(10);
  },
);

test('others get a turn during a flood of packets', async () => {
  const socket = await dialTcp(await setUp());
  const carrier = await upgrade(socket);
  const before = socket.bytesRead;
  carrier.write(Buffer.concat(Array(FLOOD).fill(requests.handshake(ExtendedAuth.token))));
  await once(carrier, 'data');
  expect(socket.bytesRead - before).toBeGreaterThan(0);
  expect(socket.bytesRead - before).toBeLessThan(FLOOD);
  carrier.destroy();
});

test('a second client gets a tunnel while a greedy one holds every place', async () => {
  const places = 8;
  const address = await setUp({ maxConnections: places });
  const open = async (user, localAddress) =>
    openChannel(await dialTcp(address, { localAddress }), await tokenFor(user), 'office');
  for (let held = 0; held < places; held++) await open('alice', '127.0.0.2');
  await expect(open('alice', '127.0.0.2')).rejects.toHaveProperty('code');
  await expectEcho(await open('bob', '127.0.0.3'), 1000, { halfClose: false });
});

test('a token written over an older file is for its owner alone', async () => {
  const file = tempFile('office.rdp', 'older');
  chmodSync(file, 0o644);
  await wayleave([
    'rdp-file',
    'office',
    '--gateway',
    'gateway',
    '--user',
    'a',
    '--token-key',
    TOKEN_KEY,
    '--out',
    file,
  ]);
  expect(readFileSync(file, 'utf8')).toContain('gatewayaccesstoken');
  expect(statSync(file).mode & 0o777).toBe(0o600);
});
