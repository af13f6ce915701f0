import { once } from 'node:events';
import { createServer } from 'node:net';
import { decodeRts, encodeRts, readRts } from '@wayleave/core/rpch';
import { dialTcp } from '@wayleave/net';
import { rpcOverHttp } from '@wayleave/rpch-client';
import { forwardService } from '@wayleave/rpch-server';
import { connectTo, echoServer, eventually, ManualClock, readBytes, readUntilClosed, serve } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { basic, newCookie, nextNames, openRaw, readHead, readPdu, request } from '../../src/rpch/raw.ts';
import { rpcRequest, SAMPLE_FIELDS, scriptedProxy } from '../../src/rpch/raw.ts';
import { proxyFor, startStack } from '../../src/rpch/stack.ts';

const sample = (name, fields) => encodeRts(name, { ...SAMPLE_FIELDS, ...fields });
const echoStack = async (server, proxy) =>
  startStack({ service: forwardService(await echoServer()), ...server }, proxy);

async function expectAlive({ inbound, outbound }) {
  inbound.write(rpcRequest(24));
  expect(await nextNames(outbound)).toEqual(['RPC']);
}

test.each([
  ['CONN/B1 again', 'inbound', sample('CONN/B1'), 'RPCH_UNEXPECTED_PDU'],
  ['OUT_R1/A7 with no recycling', 'inbound', sample('OUT_R1/A7', { to: 'server' }), 'RPCH_UNEXPECTED_PDU'],
  ['IN_R1/A5 with no successor', 'inbound', sample('IN_R1/A5'), 'RPCH_UNEXPECTED_PDU'],
  ['a PDU addressed to the client itself', 'inbound', sample('IN_R2/A3'), 'RPCH_UNEXPECTED_PDU'],
  ['garbage', 'inbound', Buffer.from('garbage'), 'RPC_MALFORMED'],
  ['an RPC PDU on the OUT channel', 'outbound', rpcRequest(24), 'RPCH_LIFETIME_EXCEEDED'],
])('%s closes the whole virtual connection', async (_, channel, bytes, code) => {
  const stack = await echoStack();
  const raw = await openRaw(stack);
  raw[channel].write(bytes);
  for (const socket of [raw.inbound, raw.outbound]) await readUntilClosed(socket).then(() => socket.destroy());
  await eventually(() => expect(stack.held()).toBe(0));
  await eventually(() => expect(stack.log.records.map((record) => record.code)).toContain(code));
});

describe.each([
  ['RPC_IN_DATA', 'IN_R1/A1', 'in', /^IN_R.\/A3/],
  ['RPC_OUT_DATA', 'OUT_R1/A3', 'out', undefined],
])('a successor %s', (method, name, direction, answer) => {
  const successor = (target, { cookies }, user) => {
    const first = sample(name, { connection: cookies.connection, predecessor: cookies[direction] });
    return request(target, method, first, { Authorization: basic(user) });
  };

  test.each([
    ['the same proxy', 'RPCH_WRONG_OWNER'],
    ['another proxy', 'RPCH_UNKNOWN_CONNECTION'],
  ])("from another user at %s is refused, and the owner's connection goes on", async (where, code) => {
    const stack = await echoStack();
    const proxy = where === 'the same proxy' ? stack.proxy : await proxyFor(stack.server);
    const raw = await openRaw(stack);
    expect(await readUntilClosed(await successor({ ...stack, proxy }, raw, 'bob'))).toHaveLength(0);
    expect(stack.log.records.map((record) => record.code)).toContain(code);
    await expectAlive(raw);
    if (!answer) return;
    await successor({ ...stack, proxy }, raw, 'alice');
    expect((await nextNames(raw.outbound))[0]).toMatch(answer);
  });
});

test('without bound cookies, a channel pairs with one through a proxy that knows nothing of them', async () => {
  const stack = await echoStack({}, { bindCookies: false });
  const other = await proxyFor(stack.server, { users: undefined });
  const connection = await stack.dialRpc({ outProxy: `http://${other.text}` });
  connection.write(rpcRequest(24));
  expect(await readPdu(connection)).toEqual(rpcRequest(24));
});

test('IN_R2/A5 with the wrong cookie closes only the successor', async () => {
  const stack = await echoStack();
  const raw = await openRaw(stack);
  const cookies = { connection: raw.cookies.connection, predecessor: raw.cookies.in };
  const successor = await request(stack, 'RPC_IN_DATA', sample('IN_R2/A1', cookies));
  expect(await nextNames(raw.outbound)).toContain('IN_R2/A4');
  raw.inbound.write(encodeRts('IN_R2/A5', { successor: newCookie() }));
  await readUntilClosed(successor);
  await expectAlive(raw);
});

describe('the server, to a proxy that is not ours', () => {
  async function leg(server, first) {
    const socket = await connectTo(server);
    socket.write(first);
    expect(String(await readBytes(socket, 14))).toBe('ncacn_http/1.0');
    return socket;
  }

  test('ping traffic uses up the lifetime, and a wrong cookie in a forwarded A7 gets OUT_R2/B2', async () => {
    const { server } = await echoStack();
    const outbound = await leg(server, sample('CONN/A2', { lifetime: 131_072 }));
    const inbound = await leg(server, sample('CONN/B2'));
    expect([await nextNames(inbound), await nextNames(outbound)]).toEqual([['CONN/B3'], ['CONN/C1', 'CONN/C2']]);
    for (let count = 0; count < 12; count++) outbound.write(encodeRts('PingTrafficSentNotify', { pingBytes: 8192 }));
    expect(await nextNames(outbound)).toContain('OUT_R2/A1');
    outbound.write(sample('OUT_R2/A4'));
    expect(await nextNames(outbound)).toContain('OUT_R2/A5');
    inbound.write(encodeRts('OUT_R2/A7', { to: 'server', successor: newCookie() }));
    expect(await nextNames(outbound)).toEqual(['OUT_R2/B2']);
    await readUntilClosed(inbound);
  });

  test('half a virtual connection is closed by the setup timer', async () => {
    const clock = new ManualClock();
    const stack = await echoStack({ clock });
    const alone = await leg(stack.server, sample('CONN/A2'));
    await eventually(() => expect(stack.held()).toBe(2));
    clock.advance(30_000);
    await readUntilClosed(alone);
    await eventually(() => expect([stack.held(), clock.pendingTimers]).toEqual([0, 0]));
  });
});

test('the outbound proxy pings an idle client after CONN/C2 only, and tells the server', async () => {
  const clock = new ManualClock();
  const listener = createServer();
  const server = await serve(listener);
  const target = { server, proxy: await proxyFor(server, { clock, setupTimeoutMs: 3_600_000 }) };
  const client = await request(target, 'RPC_OUT_DATA', sample('CONN/A1'), { Pragma: 'MinConnTimeout=600' });
  const [leg] = await once(listener, 'connection');
  expect(await nextNames(leg)).toEqual(['CONN/A2']);
  await readHead(client);
  expect(readRts(decodeRts(await readPdu(client)), 'CONN/A3')).toEqual({ timeout: 600_000 });
  clock.advance(600_000);
  leg.write(sample('CONN/C1'));
  expect(await nextNames(client)).toContain('CONN/C2');
  clock.advance(100_000);
  expect(await nextNames(client)).toEqual(['Ping']);
  expect(readRts(decodeRts(await readPdu(leg)), 'PingTrafficSentNotify')).toEqual({ pingBytes: 20 });
});

test('a quiet client gets no ping', async () => {
  const clock = new ManualClock();
  const raw = await openRaw(await echoStack({}, { clock, quietClients: 'all' }));
  await expectAlive(raw);
  clock.advance(3_600_000);
  await expectAlive(raw);
});

test('the client sends its keep-alive interval, pings when idle, and gives up on a silent proxy', async () => {
  const clock = new ManualClock();
  const { url, inbound } = await scriptedProxy(['CONN/A3', 'CONN/C2']);
  const connection = await rpcOverHttp({ proxy: url, keepAliveMs: 60_000 })(dialTcp)({ host: 'a', port: 1 }, { clock });
  const channel = await inbound;
  expect([await nextNames(channel), await nextNames(channel)]).toEqual([['CONN/B1'], ['KeepAlive']]);
  clock.advance(40_000);
  expect(await nextNames(channel)).toEqual(['Ping']);
  clock.advance(480_000);
  expect([connection.errored.code, clock.pendingTimers]).toEqual(['TIMEOUT', 0]);
});
