import { encodeJsonArgs } from '@wayleave/core/pt';
import { encodeSocks5Credentials, encodeSocks5Message } from '@wayleave/core/socks';
import { dialTcp } from '@wayleave/net';
import { loadTransport } from '@wayleave/pt-transports';
import { closeLater, connectTo, echoServer, eventually, expectEcho, ManualClock, readAll } from '@wayleave/testkit';
import { readBytes, RecordingLogger } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { createPtClient } from './index.ts';

const NOWHERE = { host: '127.0.0.1', port: 1 };
const request = (address) => encodeSocks5Message({ code: 1, address });
const credentials = (user: string) => encodeSocks5Credentials({ user: Buffer.from(user), password: Buffer.of(0) });

async function obfs4Bridge() {
  const [echo, serve] = [await echoServer(), (await loadTransport('obfs4')).server({})];
  const { endpoints, args } = closeLater(await serve({ listen: ['0'] }, (session) => session.forward(dialTcp, echo)));
  return { address: endpoints[0].address, args };
}

/** Sends everything at once, as a client that does not wait for replies would. */
async function socksClient(methods: number[], rest: Buffer[], options = {}) {
  const log = new RecordingLogger();
  const client = closeLater(await createPtClient({ listen: ['0'], transport: 'obfs4', log, ...options }));
  const socket = await connectTo(client.endpoints[0].address);
  socket.write(Buffer.concat([Buffer.of(5, methods.length, ...methods), ...rest]));
  const reply = async (length: number) => (await readBytes(socket, length)).toString('hex');
  return { socket, log, reply };
}

const SUCCEEDED = '05000001000000000000';

test('method 9 carries the arguments as JSON, and has no reply of its own', async () => {
  const { address, args } = await obfs4Bridge();
  const { socket, reply } = await socksClient([0, 2, 9], [encodeJsonArgs(args), request(address)]);
  expect(await reply(12)).toBe(`0509${SUCCEEDED}`);
  await expectEcho(socket, 10_000);
});

test("method 2 is preferred to none, and its arguments win over the client's own", async () => {
  const { address, args } = await obfs4Bridge();
  const own = { args: { cert: 'A'.repeat(70) } };
  const { socket, reply } = await socksClient([0, 2], [credentials(`cert=${args.cert}`), request(address)], own);
  expect(await reply(14)).toBe(`05020100${SUCCEEDED}`);
  await expectEcho(socket, 10_000);
});

test('with a bridge of its own, a plain SOCKS client goes there whatever it asks for', async () => {
  const { address, args } = await obfs4Bridge();
  const { socket, reply } = await socksClient([0], [request(NOWHERE)], {
    bridge: `obfs4 127.0.0.1:${address.port} cert=${args.cert}`,
  });
  expect(await reply(12)).toBe(`0500${SUCCEEDED}`);
  await expectEcho(socket, 10_000);
});

test.for([
  ['10', Buffer.from('ffffffff', 'hex'), /over 16384 bytes/],
  ['12', Buffer.from('\0\0\0\x01{'), /not a JSON object/],
  ['13', encodeJsonArgs({ 'iat-mode': '0' }), /^cert is missing/],
  ['13', Buffer.from('\0\0\0\x0b{"cert":[]}'), /^cert must be a string/],
] as const)('bad settings get reply 0x%s, and are named in the log', async ([code, block, message]) => {
  const { socket, log } = await socksClient([9], [block, request(NOWHERE)]);
  expect((await readAll(socket)).toString('hex')).toBe(`050905${code}0001000000000000`);
  expect(log.records).toMatchObject([{ msg: expect.stringMatching(message), client: undefined }]);
});

test('settings that do not come in time get reply 0x11', async () => {
  const clock = new ManualClock();
  const { reply } = await socksClient([9], [Buffer.of(0, 0, 0, 9)], { clock });
  await reply(2);
  await eventually(() => expect(clock.pendingTimers).toBe(2));
  clock.advance(10_000);
  expect(await reply(2)).toBe('0511');
});

test("arguments that are not in tor's form fail the authentication", async () => {
  const { socket } = await socksClient([2], [credentials('nonsense')]);
  expect((await readAll(socket)).toString('hex')).toBe('05020101');
});

test.for(['socks5', 'transparent-TCP', 'STUN'] as const)('%s is closed to other machines by default', async (mode) => {
  await expect(createPtClient({ listen: ['192.0.2.1:0'], bridge: 'meek://127.0.0.1:1', mode })).rejects.toHaveProperty(
    'code',
    'OPEN_LISTENER',
  );
});
