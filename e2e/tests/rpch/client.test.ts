import { createServer } from 'node:http';
import { connect } from 'node:net';
import { encodeSyntax, u32 } from '@wayleave/core/rpch';
import { dialTcp } from '@wayleave/net';
import { createRpcBridge, rpcOverHttp } from '@wayleave/rpch-client';
import { createInboundProxy } from '@wayleave/rpch-inproxy';
import { forwardService, RpcFault, stubService } from '@wayleave/rpch-server';
import { closeLater, eventually, readAll, readBytes, serve, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { readPdu, rpcRequest } from '../../src/rpch/raw.ts';
import { addressOf, startStack } from '../../src/rpch/stack.ts';

const NDR = { uuid: '8a885d04-1ceb-11c9-9fe8-08002b104860', major: 2, minor: 0 };
const OWN = {
  uuid: '12345678-1234-4bcd-8f00-0123456789ab',
  major: 1,
  minor: 2,
  operations: [
    async (input, client) => Buffer.from(`${input} from ${client.remote.host}`),
    () => Promise.reject(new RpcFault(1234)),
    () => Promise.reject(new Error('oops')),
  ],
};

function pdu(type, ...body) {
  const bytes = rpcRequest(16 + Buffer.concat(body).length).fill(type, 2, 3);
  Buffer.concat(body).copy(bytes, 16);
  return bytes;
}
const bind = pdu(11, u32(0x10b8_10b8, 0, 1, 0x1_0000), encodeSyntax({ ...OWN, minor: 1 }), encodeSyntax(NDR));
const call = (operation, text = '') => pdu(0, u32(0, operation << 16), Buffer.from(text));

async function expectServed(connection) {
  connection.write(Buffer.concat([bind, call(0, 'hello')]));
  expect((await readPdu(connection))[2]).toBe(12);
  expect((await readPdu(connection)).toString('latin1', 24)).toBe('hello from 127.0.0.1');
}

const ownStack = (proxy) => startStack({ service: stubService({ interfaces: [OWN], maxCallBytes: 100 }) }, proxy);

test("an interface of one's own is served, and its failures are faults", async () => {
  const connection = await (await ownStack()).dialRpc();
  await expectServed(connection);
  const cases = [
    [call(1), 1234],
    [call(2), 0x1c00_0012],
    [call(3), 0x1c01_0002],
    [call(0, 'x'.repeat(101)), 0x1c00_001b],
  ];
  for (const [request, status] of cases) {
    connection.write(request);
    const fault = await readPdu(connection);
    expect([fault[2], fault.readUInt32LE(24)]).toEqual([3, status]);
  }
});

test('the client falls back to v1, which a proxy serves only when told to', async () => {
  const stack = await ownStack();
  await expect(stack.dialRpc({ dialect: 'v1' })).rejects.toMatchObject({ code: 'RPCH_UNSUPPORTED' });
  const mixed = closeLater(await createInboundProxy({ listen: ['0'], allow: [stack.server.text], v1: true }));
  const proxy = mixed.endpoints[0].url;
  await expectServed(await stack.dialRpc({ proxy }));
  await expect(stack.dialRpc({ proxy, dialect: 'v2' })).rejects.toThrow('405');
});

test('the mixed proxy wants the legacy banner', async () => {
  const server = await serveTcp((socket) => socket.write('SSH-2.0-Other\r\n'));
  const mixed = closeLater(await createInboundProxy({ listen: ['0'], allow: [server.text], v1: true }));
  await expect(rpcOverHttp({ proxy: mixed.endpoints[0].url, dialect: 'v1' })(dialTcp)(server)).rejects.toThrow('6ba');
});

test.each([
  ['direct where it can', false],
  ['through the HTTP proxy where it must', true],
])('proxy use determination goes %s', async (_, firewalled) => {
  const { proxy, server } = await ownStack();
  let tunnels = 0;
  const httpProxy = await serve(
    createServer().on('connect', (request, socket) => {
      // The direct way cannot lose a race that the other never finishes.
      if (!firewalled) return;
      const onward = connect(proxy).on('error', () => socket.destroy());
      tunnels++;
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      socket
        .pipe(onward)
        .pipe(socket)
        .on('close', () => onward.destroy());
    }),
  );
  const network = (target, options) =>
    firewalled && target.port === proxy.port ? Promise.reject(new Error('blocked')) : dialTcp(target, options);
  const dial = rpcOverHttp({ proxy: `http://alice:Passw0rd@${proxy.text}`, httpProxy: `http://${httpProxy.text}` })(
    network,
  );
  for (let count = 0; count < 2; count++) await expectServed(await dial(server));
  // One echo, and two channels for each connection.
  expect(tunnels).toBe(firewalled ? 5 : 0);
});

async function bridgeTo(stack) {
  const options = { listen: ['0'], server: stack.server, proxy: `http://alice:Passw0rd@${stack.proxy.text}` };
  return dialTcp(addressOf(closeLater(await createRpcBridge(options))));
}

test('through the bridge, a client that half-closes still gets its answers', async () => {
  const stack = await ownStack();
  const socket = await bridgeTo(stack);
  socket.end(Buffer.concat([bind, call(0, 'last')]));
  expect(String(await readAll(socket))).toMatch(/last from 127.0.0.1$/);
  await eventually(() => expect(stack.held()).toBe(0));
});

test("a back end's last reply arrives whole, and a close that leaves a call unanswered is an error", async () => {
  const reply = Buffer.concat([...Array.from({ length: 200 }, () => pdu(2, Buffer.alloc(4000)).fill(0, 3, 4)), pdu(2)]);
  const backEnd = await serveTcp((socket) => void readBytes(socket, 24).then(() => socket.resume().end(reply)));
  const stack = await startStack({ service: forwardService(backEnd) }, { lifetime: 131_072 });
  const [one, two] = [await stack.dialRpc({ window: 8192 }), await bridgeTo(stack)];
  one.write(call(0));
  two.write(Buffer.concat([call(0), call(0)]));
  expect((await readAll(one)).equals(reply)).toBe(true);
  await expect(readAll(two)).rejects.toMatchObject({ code: 'ECONNRESET' });
});
