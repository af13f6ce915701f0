import { Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { dataPackets, encodeClose } from '@wayleave/core/rdg/internal';
import { u32 } from '@wayleave/core/rpch';
import { asConnection } from '@wayleave/net';
import { serveCalls } from '@wayleave/rpch-channel/internal';
import { ManualClock } from '@wayleave/testkit';
import { expect, test, vi } from 'vitest';
import { PacketChannel } from './http/packet-channel.ts';
import { Policy } from './policy.ts';
import { serveGatewayCalls } from './rpc/gateway-calls.ts';
import { TunnelTable } from './tunnel-table.ts';
import { Tunnel } from './tunnel.ts';

vi.mock('@wayleave/rpch-channel/internal', () => ({
  serveCalls: vi.fn(),
  passwordLogin: () => ({ step: () => ({ login: { user: 'alice' } }) }),
}));

/** It takes no write until `catchUp`. */
function slowPeer() {
  const taken = [];
  let held;
  let isSlow = true;
  const write = (chunk, _encoding, done) =>
    isSlow ? (held = () => write(chunk, '', done)) : (taken.push(chunk), done());
  const catchUp = () => ((isSlow = false), held?.());
  return Object.assign(asConnection(new Duplex({ read() {}, write, highWaterMark: 1 })), { taken, catchUp });
}

function setUp() {
  const [clock, desktop, client] = [new ManualClock(), slowPeer(), slowPeer()];
  const outcomes = [];
  const rules = { users: { isProven: () => true }, desktops: { o: { dial: async () => desktop } } };
  const tunnels = new TunnelTable(new Policy(rules, {}), clock, undefined);
  const log = { info: ({ outcome }) => outcomes.push(outcome) };
  const session = { connection: client, log, report: vi.fn(), dial: (dial, target) => dial(target) };
  const pass = async (ms) => (await nextTurn(), clock.advance(ms), nextTurn());
  return { clock, desktop, client, outcomes, tunnels, session, pass };
}

async function overPackets() {
  const parts = setUp();
  const tunnel = new Tunnel(parts.tunnels, parts.session, 'http');
  tunnel.logIn({ user: 'alice', holdsUnder: () => true });
  tunnel.create(0);
  tunnel.authorize('laptop');
  await tunnel.reach({ names: ['o'], port: 3389 });
  const channel = new PacketChannel(parts.client, parts.client, parts.clock, false);
  void tunnel.carry(channel.once('over', () => tunnel.clientLeft()));
  return parts;
}

async function overRpc() {
  const parts = setUp();
  await serveGatewayCalls(parts.session, parts);
  const { interfaces, logIn } = serveCalls.mock.lastCall[1];
  const handle = Buffer.alloc(20);
  const call = (number, kind, ...input) => {
    const handles = { open: () => handle, close: () => handle, get: () => kind };
    const context = { handles, signal: new AbortController().signal, send: async () => {} };
    return interfaces[0].operations[number](Buffer.concat(kind ? [handle, ...input] : input), {}, context);
  };
  logIn();
  await call(1, undefined, u32(0x5643, 0, 0, 0, 0, 0));
  await call(2, 'tunnel', u32(0x5152, 0, 0, 0, 0, 0, 0, 0));
  await call(4, 'tunnel', u32(1, 1, 0, 0, 0, 1, 1, 1, 0, 1), Buffer.from('o', 'utf16le'));
  return { ...parts, call, pipe: call(8, 'channel') };
}

test.for([
  [110_000, 'closed', true],
  [120_000, 'CONNECTION_CUT', false],
])('a client that is %i ms behind a desktop that closed: %s', async ([ms, outcome, isWhole]) => {
  const { desktop, client, outcomes, pass } = await overPackets();
  desktop.push('first');
  await pass(0);
  desktop.push('last');
  desktop.push(null);
  await pass(ms);
  client.catchUp();
  await pass(0);
  expect(outcomes).toEqual([outcome]);
  expect(Buffer.concat(client.taken).includes('last')).toBe(isWhole);
});

test.for([
  ['a close packet', (client) => client.push(encodeClose(0))],
  ['a carrier that has hung up', (client) => client.end()],
])('a tunnel whose desktop reads nothing ends after %s', async ([, leave]) => {
  const { client, desktop, outcomes, pass } = await overPackets();
  client.catchUp();
  for (const text of ['stuck', 'behind it']) {
    client.push(Buffer.concat(dataPackets(Buffer.from(text))));
    await pass(0);
  }
  leave(client);
  await pass(145_000);
  expect([outcomes, desktop.destroyed]).toEqual([['CONNECTION_CUT'], true]);
});

test('a tunnel whose desktop reads nothing ends after an RPC client has closed it', async () => {
  const { call, outcomes, pass } = await overRpc();
  for (const byte of [1, 2]) {
    await call(9, 'channel', Buffer.from([0, 0, 0, 5, 0, 0, 0, 1, 0, 0, 0, 1, byte]));
    await pass(0);
  }
  await call(6, 'channel');
  await pass(120_000);
  expect(outcomes).toEqual(['CONNECTION_CUT']);
});

test('an RPC client gets two minutes for the last bytes, and the log says if that was too little', async () => {
  const { desktop, client, pipe, session, pass } = await overRpc();
  desktop.push(null);
  expect(await pipe).toEqual(u32(0xa0));
  await pass(119_000);
  expect(client.writable).toBe(true);
  await pass(1000);
  expect(client.writable).toBe(false);
  expect(session.report.mock.calls).toMatchObject([[{ code: 'CONNECTION_CUT' }]]);
});
