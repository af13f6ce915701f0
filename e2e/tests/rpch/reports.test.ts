// Faults that users of other implementations have reported, by their threads on github.com.
import { decodeRts, readRts } from '@wayleave/core/rpch';
import { dialTcp } from '@wayleave/net';
import { rpcOverHttp } from '@wayleave/rpch-client';
import { forwardService, tunnelService } from '@wayleave/rpch-server';
import { echoServer, eventually, expectEcho, ManualClock, readAll, readBytes, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { nextNames, openRaw, readHead, readPdu, request, rpcRequest, scriptedProxy } from '../../src/rpch/raw.ts';
import { startStack } from '../../src/rpch/stack.ts';

const dialScript = async (names) =>
  rpcOverHttp({ proxy: (await scriptedProxy(names)).url })(dialTcp)({ host: 'a', port: 1 });

test('FreeRDP#2074: the session goes on when the proxy asks for OUT recycling', async () => {
  const stack = await startStack({ service: tunnelService(await echoServer()) }, { lifetime: 131_072 });
  await expectEcho(await stack.dialTunnel(), 1_000_000);
});

test('FreeRDP#9505: a ping where CONN/C2 is expected is accepted', async () => {
  const connection = await dialScript(['CONN/A3', 'Ping', 'CONN/C2']);
  expect(connection.writable).toBe(true);
  connection.destroy();
});

test('FreeRDP#4148: CONN/C2 where CONN/A3 is expected is a clear error', async () => {
  await expect(dialScript(['CONN/C2'])).rejects.toThrow('CONN/C2 came out of turn');
});

test('mod_proxy_msrpc#26: an echo request with a four-byte body is answered', async () => {
  const body = Buffer.from('f8e81808', 'hex');
  const socket = await request(await startStack(), 'RPC_IN_DATA', body, { 'Content-Length': 4 });
  expect([(await readHead(socket)).status, await nextNames(socket)]).toEqual([200, ['Echo']]);
});

test('mod_proxy_msrpc#6: no time-out applies to the body of an IN channel', async () => {
  const clock = new ManualClock();
  const stack = await startStack({ service: forwardService(await echoServer()) }, { clock, quietClients: 'all' });
  const { inbound, outbound } = await openRaw(stack);
  for (let day = 0; day < 2; day++) {
    inbound.write(rpcRequest(24));
    expect(await readPdu(outbound)).toEqual(rpcRequest(24));
    clock.advance(86_400_000);
  }
});

test('openchange#161: a client that abides by the window can upload more than it', async () => {
  let upload;
  const backEnd = await serveTcp((socket) => (upload = readBytes(socket, 100 * 4096)));
  const { inbound, outbound, c2, cookies } = await openRaw(
    await startStack({ service: forwardService(backEnd) }, { window: 8192 }),
  );
  let limit = readRts(decodeRts(c2), 'CONN/C2').window;
  for (let sent = 4096; sent <= 100 * 4096; sent += 4096) {
    while (sent > limit) {
      const { to, ack } = readRts(decodeRts(await readPdu(outbound)), 'FlowControlAckWithDestination');
      expect([to, ack.channel]).toEqual(['client', cookies.in]);
      limit = ack.bytesReceived + ack.availableWindow;
    }
    inbound.write(rpcRequest(4096));
  }
  expect(await upload).toHaveLength(409_600);
});

test('openchange#422: a back end that closes within a header is an error for that client alone', async () => {
  const backEnd = await serveTcp((socket) => socket.once('data', () => socket.end(rpcRequest(24).subarray(0, 7))));
  const stack = await startStack({ service: forwardService(backEnd) });
  const connection = await stack.dialRpc();
  connection.write(rpcRequest(24));
  await expect(readAll(connection)).rejects.toHaveProperty('code');
  await eventually(() => expect(stack.held()).toBe(0));
  expect(stack.log.records.map(({ msg }) => msg)).toContain('the virtual connection was closed in mid-PDU');
  await stack.dialRpc();
});
