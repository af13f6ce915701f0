import { once } from 'node:events';
import { CellCommand, DestroyReason, encodeCell, RelayCommand, startFast } from '@wayleave/core/tor';
import { digestOf, echoServer, eventually, expectEcho, ManualClock, noise, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { circuitAsRelay, RawLink, rawRelay } from '../../test/raw-peer.ts';
import { clientOf, startRelay } from '../../test/relays.ts';

const MIB = 2 ** 20;

/** Writes the bytes again and again until `done`, and gives the most that the relay ever had queued. */
async function flood(relay, socket, bytes, done) {
  let peak = 0;
  while (!done() && !socket.destroyed) {
    await new Promise((resolve) => socket.write(bytes, resolve));
    peak = Math.max(peak, relay.gauge('queued_bytes'));
  }
  return peak;
}

test('without congestion control, a stream that is never read holds one window, and others on its circuit and its links go on', async () => {
  const path = [await startRelay(), await startRelay()];
  const client = clientOf(path, { consensusParams: () => new Map([['cc_alg', 0]]) });
  const stalled = await client.dial(await serveTcp((socket) => noise(1e12).pipe(socket)));
  await eventually(() => expect(stalled.readableLength).toBeGreaterThan(900_000));
  const echo = await echoServer();
  await Promise.all([client, clientOf(path)].map(async ({ dial }) => expectEcho(await dial(echo), 3_000_000)));
  expect(stalled.readableLength).toBeLessThanOrEqual(2000 * 498);
  expect(path[1].gauge('queued_bytes')).toBeLessThan(2 * MIB);
});

test('a circuit whose cells are never read is shed at the memory limit, while another through the relay goes on', async () => {
  const [relay, exit, next] = [await startRelay({ maxMemoryBytes: 4 * MIB }), await startRelay(), await rawRelay()];
  const healthy = await clientOf([relay, exit]).dial(await echoServer());
  const near = await (await RawLink.to(relay)).create(relay);
  const finish = near.startExtend(next);
  const far = await next.circuit();
  await finish();

  const cells = Buffer.concat(
    Array(500).fill(encodeCell(5, { command: CellCommand.relay, payload: Buffer.alloc(0) }, far.id)),
  );
  const flooding = flood(relay, far.link.socket, cells, () => relay.gauge('circuits') === 1);
  await expectEcho(healthy, 3_000_000, { halfClose: false });
  const peak = await flooding;
  expect(peak).toBeGreaterThan(MIB);
  expect(peak).toBeLessThanOrEqual(4 * MIB);
  expect(await far.next()).toEqual({ destroyed: DestroyReason.resourceLimit });
  let cell;
  do cell = await near.link.next();
  while (cell.command !== CellCommand.destroy);
  expect(cell.payload[0]).toBe(DestroyReason.resourceLimit);
  await expectEcho(healthy.removeAllListeners('data'), 100_000);
});

test('data that waits in streams counts towards the limit too', async () => {
  const relay = await startRelay({ maxMemoryBytes: MIB, resolve: () => new Promise(() => {}) });
  const circuit = await circuitAsRelay(relay);
  for (let streamId = 1; streamId <= 5; streamId++) {
    circuit.begin({ host: 'slow.test', port: 80 }, { streamId });
    for (let count = 0; count < 500; count++) circuit.send(RelayCommand.data, { streamId, data: Buffer.alloc(498) });
  }
  expect(await circuit.destroyed()).toBe(DestroyReason.resourceLimit);
  await eventually(() => expect([relay.gauge('queued_bytes'), relay.gauge('streams')]).toEqual([0, 0]));
});

test('cells of one byte are charged the memory that they hold', async () => {
  const relay = await startRelay({ maxMemoryBytes: 100_000, resolve: () => new Promise(() => {}) });
  const circuit = await circuitAsRelay(relay);
  for (const streamId of [1, 2]) circuit.begin({ host: 'slow.test', port: 80 }, { streamId });
  for (let count = 0; count < 800; count++) {
    circuit.send(RelayCommand.data, { streamId: 1 + (count % 2), data: Buffer.of(1) });
  }
  expect(await circuit.destroyed()).toBe(DestroyReason.resourceLimit);
});

/** Asks for circuits until one is refused, and gives how many were made. */
async function takeCircuits(relay, localAddress) {
  const link = await RawLink.to(relay, { localAddress });
  const create = { command: CellCommand.createFast, payload: startFast().request };
  let made = 0;
  while ((await link.ask(create)).command === CellCommand.createdFast) made++;
  return made;
}

test('circuits are shared among addresses, and among the links of one address', async () => {
  const relay = await startRelay({ maxCircuits: 8 });
  const made = [];
  for (const last of [2, 2, 3, 2]) made.push(await takeCircuits(relay, `127.0.0.${last}`));
  expect([made, relay.gauge('circuits')]).toEqual([[8, 4, 4, 1], 8]);
});

test("a circuit that has every stream gives one up for another's", async () => {
  const [relay, echo] = [await startRelay({ maxConnections: 3 }), await echoServer()];
  const [greedy, other] = [await circuitAsRelay(relay), await circuitAsRelay(relay)];
  for (const streamId of [1, 2, 3]) {
    greedy.begin(echo, { streamId });
    await greedy.until(RelayCommand.connected);
  }
  other.begin(echo);
  expect(await other.next()).toMatchObject({ command: RelayCommand.connected });
  expect(await greedy.next()).toMatchObject({ command: RelayCommand.end, streamId: 3 });
});

test('a peer that provokes DESTROY cells and never reads them loses its link', async () => {
  const relay = await startRelay({ maxMemoryBytes: MIB });
  const { socket } = await RawLink.to(relay);
  const refused = encodeCell(5, { command: CellCommand.createFast, payload: startFast().request }, 1);
  expect(await flood(relay, socket, Buffer.concat(Array(500).fill(refused)), () => false)).toBeLessThanOrEqual(MIB);
  await eventually(() => expect([relay.gauge('queued_bytes'), relay.failures()]).toEqual([0, ['TOR_LINK_STALLED']]));
});

test.each(['from', 'to'])('the rate limit holds %s the service, by the clock', async (direction) => {
  const clock = new ManualClock(Date.now());
  const [size, rate] = [3_000_000, 200_000];
  const path = [await startRelay(), await startRelay({ clock, rate, burst: 100_000 })];
  let onSocket;
  const accepted = new Promise((resolve) => (onSocket = resolve));
  const stream = await clientOf(path).dial(await serveTcp(onSocket));
  const [sender, receiver] = direction === 'to' ? [stream, await accepted] : [await accepted, stream];
  const sent = noise(size);
  sent.pipe(sender);
  const started = clock.now();
  const ticker = setInterval(() => clock.advance(20), 1);
  const received = await digestOf(receiver).finally(() => clearInterval(ticker));
  expect(received).toEqual({ size, digest: sent.digest() });
  // The burst is free, and so is the read that overdraws the bucket at the very end.
  expect(clock.now() - started).toBeGreaterThan(((size - 100_000 - 256_000) / rate) * 1000);
});

test('an exit gives up on a client of ours that has stopped', async () => {
  const clock = new ManualClock(Date.now());
  const circuit = await circuitAsRelay(await startRelay({ clock }));
  let broken;
  circuit.send(RelayCommand.drop, { data: Buffer.from('wayleave/1 hello') });
  circuit.begin(await serveTcp((socket) => (broken = once(socket.resume().end('hi'), 'error'))));
  await circuit.until(RelayCommand.data);
  clock.advance(105_000);
  expect(await broken).toMatchObject([{ code: 'ECONNRESET' }]);
});
