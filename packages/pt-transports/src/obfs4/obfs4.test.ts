import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as codec from '@wayleave/core/pt/obfs4';
import { StateFolder } from '@wayleave/daemon';
import { dialTcp, Monitor, readMessage } from '@wayleave/net';
import { closeLater, connectTo, defer, echoServer, eventually, expectEcho, ManualClock } from '@wayleave/testkit';
import { readAll, readBytes, RecordingLogger, serveTcp, tempDir } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { obfs4 } from './index.ts';
import { stateOf } from './state.ts';

const FIXTURES = new URL('../../fixtures/', import.meta.url);
/** Its table holds the length 0, on which obfs4proxy crashes in iat-mode 2. */
const SEED = '39856d0fa7555b7f6af2d70943bc1a2b4d214e0fce63f8d2';
const KEYS = { 'node-id': '11'.repeat(20), 'private-key': '22'.repeat(32), 'drbg-seed': SEED };
const bridge = stateOf(KEYS);

async function serve(args = {}, options = {}) {
  const [echo, log, monitor] = [await echoServer(), new RecordingLogger(), new Monitor()];
  const all = { listen: ['0'], log, monitor, ...options };
  const server = closeLater(await obfs4.server(args)(all, (session) => session.forward(dialTcp, echo)));
  return { ...server, log, monitor, address: server.endpoints[0].address };
}

async function dial({ args, address }, options = {}) {
  const connection = await obfs4.client(args)(dialTcp)(address, options);
  defer(() => connection.destroy());
  return connection;
}

describe('a prober gets not one byte, and a close at the same time', () => {
  const request = (clock, identity = bridge) => codec.startHandshake(identity, clock.now(), randomBytes).request;
  const replayed = async (clock, address) => {
    const [socket, bytes] = [await connectTo(address), request(clock)];
    socket.write(bytes);
    await readBytes(socket, 96);
    socket.destroy();
    return bytes;
  };

  test.for([
    ['silence', 'TIMEOUT', () => ''],
    ['a little garbage', 'TIMEOUT', () => 'GET / HTTP/1.1\r\n\r\n'],
    ['much garbage', 'OBFS4_NO_MARK', () => randomBytes(1_000_000)],
    ['another cert', /TIMEOUT|NO_MARK/, (clock) => request(clock, { ...bridge, nodeId: Buffer.alloc(20) })],
    ['an old handshake', 'OBFS4_BAD_MAC', (clock) => request({ now: () => clock.now() - 7_200_000 })],
    ['a byte too many', 'OBFS4_EARLY_DATA', (clock) => Buffer.concat([request(clock), Buffer.of(0)])],
    ['a replay', 'OBFS4_REPLAY', replayed],
  ] as const)('for %s', async ([, code, probe]) => {
    const clock = new ManualClock();
    const { address, log, monitor } = await serve(KEYS, { clock });
    const bytes = await probe(clock, address);
    await eventually(() => expect(monitor.sessions.size).toBe(0));
    const earlier = log.records.length;
    const socket = await connectTo(address);
    socket.write(bytes);
    await eventually(() => expect([...monitor.sessions][0].connection.bytesRead).toBe(bytes.length));
    const [{ connection }] = monitor.sessions;

    clock.advance(codec.closeDelayMs(bridge.seed) - 1);
    expect(connection.destroyed).toBe(false);
    clock.advance(1);
    expect(await readAll(socket)).toHaveLength(0);
    expect(log.records.slice(earlier).at(-1).code).toMatch(code);
  });

  test('for a good handshake after 30 s', async () => {
    const clock = new ManualClock();
    const { address, log, monitor } = await serve(KEYS, { clock });
    const socket = await connectTo(address);
    await eventually(() => expect(monitor.sessions.size).toBe(1));
    clock.advance(30_001);
    socket.end(request(clock));
    expect(await readAll(socket)).toHaveLength(0);
    expect(log.records).toMatchObject([{ code: 'TIMEOUT' }]);
  });

  test('for a replay to another server that shares a slow filter', async () => {
    const clock = new ManualClock();
    const memory = new codec.MemoryReplayFilter(clock);
    const replayFilter = { admit: (mac) => new Promise((resolve) => setImmediate(() => resolve(memory.admit(mac)))) };
    const [first, second] = [await serve(KEYS, { clock, replayFilter }), await serve(KEYS, { clock, replayFilter })];
    const socket = await connectTo(second.address);
    socket.end(await replayed(clock, first.address));
    expect(await readAll(socket)).toHaveLength(0);
    expect(second.log.records).toMatchObject([{ code: 'OBFS4_REPLAY' }]);
  });
});

test('a drain does not wait for probers', async () => {
  const server = await serve(KEYS, { clock: new ManualClock() });
  const socket = await connectTo(server.address);
  await eventually(() => expect(server.monitor.sessions.size).toBe(1));
  await server.close({ drainMs: 1000 });
  expect(await readAll(socket)).toHaveLength(0);
});

/** A server that sends its reply, its seed and `payload` in one write. */
function scriptedServer(payload: Buffer, then) {
  return serveTcp(async (socket) => {
    const request = await readMessage(socket, codec.requestParser(bridge, Date.now()));
    const { reply, keys } = codec.answerRequest(bridge, request, randomBytes);
    const encoder = new codec.FrameEncoder(keys.toClient);
    socket.write(Buffer.concat([reply, encoder.encodeSeed(bridge.seed), encoder.encode(payload)]));
    then?.(socket, encoder);
  });
}

const HEX_ARGS = { 'node-id': KEYS['node-id'], 'public-key': bridge.publicKey.toString('hex') };

test('payload that arrives with the handshake is delivered at once', async () => {
  const client = await dial({ args: HEX_ARGS, address: await scriptedServer(Buffer.from('SSH-2.0')) });
  expect((await readBytes(client, 7)).toString()).toBe('SSH-2.0');
});

test('a stream cut in mid-frame is an error', async () => {
  const address = await scriptedServer(Buffer.alloc(0), (socket, encoder) => {
    socket.end(encoder.encode(Buffer.alloc(100)).subarray(0, 50));
  });
  await expect(readAll(await dial({ args: HEX_ARGS, address }))).rejects.toHaveProperty('code', 'OBFS4_TRUNCATED');
});

test.for(['1', '2'])('iat-mode %s carries a stream and its half-close', async (mode) => {
  await expectEcho(await dial(await serve({ ...KEYS, 'iat-mode': mode })), 150_000);
});

test("in iat-mode 2 a client's writes take the bridge's lengths, and wait for the clock", async () => {
  const clock = new ManualClock(Date.now());
  const address = await scriptedServer(Buffer.from('!'), (socket) => socket.resume());
  const wire = await dialTcp(address);
  const client = await obfs4.client({ ...HEX_ARGS, 'iat-mode': '2' })(async () => wire)(address, { clock });
  await readBytes(client, 1);
  const [sizes, write] = [[], wire.write.bind(wire)];
  wire.write = (bytes, done) => sizes.push(bytes.length) && write(bytes, done);
  client.write(Buffer.alloc(1_000_000));
  while (sizes.length < 30) {
    await eventually(() => expect(clock.pendingTimers).toBe(1));
    clock.advance(10);
  }
  client.destroy();
  const table = new codec.Shaper(bridge.seed, 2).plan(50_000_000).segments;
  expect(sizes.filter((size) => !table.includes(size))).toEqual([]);
  expect(clock.pendingTimers).toBe(0);
});

test('silence from the bridge points at the cert', async () => {
  const clock = new ManualClock();
  const address = await serveTcp((socket) => void once(socket, 'data').then(() => clock.advance(30_000)));
  await expect(dial({ args: HEX_ARGS, address }, { clock })).rejects.toMatchObject({
    message: 'the bridge did not answer the handshake',
    hint: expect.stringContaining('wrong cert'),
  });
});

describe('the state folder', () => {
  const certIn = (folder: string) => /cert=(\S+)/.exec(readFileSync(join(folder, 'obfs4_bridgeline.txt'), 'utf8'))[1];

  test('of the first release opens, and is left as it is', async () => {
    const folder = tempDir();
    cpSync(FIXTURES, folder, { recursive: true });
    const inodes = () => ['obfs4_state.json', 'obfs4_bridgeline.txt'].map((name) => statSync(join(folder, name)).ino);
    const [before, cert] = [inodes(), certIn(folder)];
    const server = await serve({}, { state: new StateFolder(folder) });
    expect([server.args, inodes()]).toEqual([{ cert, 'iat-mode': '0' }, before]);
    await expectEcho(await dial(server), 1000);
  });

  test('keeps new keys, a changed iat-mode, and keys given as options', async () => {
    const state = new StateFolder(join(tempDir(), 'new'));
    const argsAfter = async (args) => (await serve(args, { state })).args;
    const { cert } = await argsAfter({});
    await argsAfter({ 'iat-mode': '2' });
    expect([await argsAfter({}), certIn(state.path)]).toEqual([{ cert, 'iat-mode': '2' }, cert]);
    const given = await argsAfter(KEYS);
    expect(given.cert).not.toBe(cert);
    expect(await argsAfter({})).toEqual(given);
  });

  test('with a damaged file is named, and never overwritten', async () => {
    const state = new StateFolder(tempDir());
    writeFileSync(join(state.path, 'obfs4_state.json'), '{"node-id": "hunter2');
    await expect(serve({}, { state })).rejects.toThrow(/obfs4_state\.json: it is not a JSON object$/);
    expect((await state.read('obfs4_state.json')).toString()).toContain('hunter2');
  });

  test('that cannot take the bridge line still serves', async () => {
    const state = new StateFolder(tempDir());
    mkdirSync(join(state.path, 'obfs4_bridgeline.txt'));
    expect((await serve({}, { state })).log.records).toMatchObject([{ level: 'warn' }]);
  });

  test('keys as options come all or none', () => {
    expect(() => obfs4.server({ 'private-key': KEYS['private-key'] })).toThrow(/^node-id is missing$/);
  });
});
