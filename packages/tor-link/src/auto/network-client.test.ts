import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { createRoute, dialTcp } from '@wayleave/net';
import { closeLater, echoServer, eventually, expectEcho, fakeRelay, freePort, ManualClock } from '@wayleave/testkit';
import { createAuthority, RecordingLogger, serve, tempDir, tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { authorities, HOUR_MS, listed, startFakeNetwork } from '../../test/fake-network.ts';
import { startRelay } from '../../test/relays.ts';
import { createHttpAgent, createHttpsAgent, createTorNetworkClient, torHopKind } from '../index.ts';

const GUARD = { flags: 'Fast Guard Running Stable Valid' };
const EXIT = { flags: 'Exit Fast Running Stable Valid', lines: ['p reject 25'] };
const WEIGHTS = 'Wee=10000 Wgg=10000 Wmm=10000';
const SAMPLE = new URL('../../fixtures/network/', import.meta.url);

async function threeRelays() {
  const [guard, middle, exit] = [await startRelay(), await startRelay(), await startRelay()];
  const entries = [listed(guard, 'guard', GUARD), listed(middle, 'middle'), listed(exit, 'exit', EXIT)];
  return { guard, middle, exit, network: await startFakeNetwork(entries, { weights: WEIGHTS }) };
}

async function clientOf({ torNetwork, clock }, options = {}) {
  const log = new RecordingLogger();
  return Object.assign(closeLater(await createTorNetworkClient({ torNetwork, clock, log, ...options })), { log });
}

async function pathTo(client, target, options = {}) {
  let path;
  await expectEcho(await client.dial(target, { ...options, onHop: ({ identity }) => (path = identity) }), 1000);
  return path;
}

test('the first start fetches the directory and says so, and the next needs only the cache', async () => {
  const [{ network }, stateDir, echo] = [await threeRelays(), tempDir(), await echoServer()];
  const first = await clientOf(network, { stateDir });
  expect(await pathTo(first, echo)).toBe('guard, middle, exit');
  await first.close();
  expect(first.log.records.filter(({ level }) => level !== 'debug').map(({ msg }) => msg)).toEqual([
    'fetching the Tor directory',
    'fetched the keys of 100% of 3 Tor relays',
    'the Tor directory is up to date',
  ]);
  network.requests.length = 0;
  const second = await clientOf(network, { stateDir });
  expect([await pathTo(second, echo), network.requests]).toEqual(['guard, middle, exit', []]);
  await expect(second.dial({ ...echo, port: 25 })).rejects.toMatchObject({ code: 'TOR_NO_EXIT' });
});

test.each([
  ['TOR_TOO_FEW_SIGNATURES', { signers: authorities.slice(2) }],
  ['TOR_CONSENSUS_EXPIRED', { validAfter: Date.now() - 4 * HOUR_MS }],
  ['TOR_WRONG_DIGEST', { alter: (document) => document.replace('p reject 25', 'p reject 26') }],
  ['TOR_CLIENT_TOO_OLD', { headerLines: ['required-client-protocols Link=4,9'] }],
  ['TOR_BAD_DOCUMENT', { alter: (document) => (document.startsWith('onion') ? 'x'.repeat(2 ** 24 + 1) : document) }],
])('a directory is refused with %s', async (code, changes) => {
  const network = await startFakeNetwork([fakeRelay(0, GUARD), fakeRelay(1), fakeRelay(2, EXIT)], changes);
  await expect((await clientOf(network)).ready()).rejects.toMatchObject({ code });
});

test('what was changed in the cache is fetched again', async () => {
  const [network, stateDir] = [
    await startFakeNetwork([fakeRelay(0, GUARD), fakeRelay(1), fakeRelay(2, EXIT)]),
    tempDir(),
  ];
  const requestsOfStart = async () => {
    const client = await clientOf(network, { stateDir });
    await client.ready().finally(() => client.close());
    return network.requests.splice(0).map((request) => request.split('/')[2]);
  };
  const change = (name, from, to) => {
    const path = join(stateDir, 'tor-directory', name);
    writeFileSync(path, readFileSync(path, 'latin1').replace(from, to));
  };
  expect(await requestsOfStart()).toEqual(['status-vote', 'keys', 'micro']);
  change('microdescriptors', 'p reject 25', 'p reject 26');
  expect(await requestsOfStart()).toEqual(['micro']);
  change('consensus-microdesc', 'Bandwidth=1', 'Bandwidth=9');
  expect(await requestsOfStart()).toEqual(['status-vote']);
});

test('it follows the consensus, and does not go back to an older one', async () => {
  const [{ network }, echo] = [await threeRelays(), await echoServer()];
  const client = await clientOf(network);
  await client.ready();
  const logged = (pattern) => client.log.records.filter(({ msg }) => pattern.test(msg)).length;
  await eventually(() => expect(logged(/up to date/)).toBe(1));
  network.relays[2].nickname = 'renamed';
  network.validAfter -= 1000;
  network.clock.advance(2.9 * HOUR_MS);
  await eventually(() => expect([logged(/no newer consensus/), network.clock.pendingTimers]).toEqual([3, 1]));
  network.validAfter += 2 * HOUR_MS;
  network.clock.advance(1000);
  await eventually(() => expect(logged(/up to date/)).toBe(2));
  expect(await pathTo(client, echo)).toBe('guard, middle, renamed');
});

test('streams share a circuit unless they are isolated, and for ten minutes at most', async () => {
  const [{ network, exit }, echo] = [await threeRelays(), await echoServer()];
  let ahead = 0;
  const client = await clientOf(network, {
    clock: { now: () => network.clock.now() + ahead, after: () => ({ cancel() {} }) },
  });
  await Promise.all([undefined, undefined, 'a', 'b', 'a'].map((isolation) => client.dial(echo, { isolation })));
  expect(exit.gauge('circuits')).toBe(3);
  ahead = 600_000;
  await client.dial(echo);
  expect(exit.gauge('circuits')).toBe(4);
});

test('it tries others when a guard, a middle or an exit fails', async () => {
  const [{ network }, echo] = [await threeRelays(), await echoServer()];
  const heavy = { host: '127.0.0.1', bandwidth: 2e9 };
  for (const relay of network.relays) relay.bandwidth = 1;
  const refusing = await startRelay({ exitAllow: [] });
  network.relays.push(
    fakeRelay(1, { ...GUARD, ...heavy, port: await freePort() }),
    fakeRelay(2, { ...heavy, port: await freePort() }),
    fakeRelay(3, { ...EXIT, ...heavy, port: await freePort() }),
    listed(refusing, 'refusing', { ...EXIT, ...heavy }),
  );
  const client = await clientOf(network);
  expect(await pathTo(client, echo)).toBe('guard, middle, exit');
  const codes = client.log.records.filter(({ msg }) => msg.includes('circuit failed')).map(({ code }) => code);
  expect(new Set(codes)).toEqual(new Set(['ECONNREFUSED', 'TOR_CONNECT_FAILED', 'TARGET_FORBIDDEN']));
});

test('with bridges it dials nothing else, and passes over a dead one', async () => {
  const [{ network }, echo, dead] = [await threeRelays(), await echoServer(), await freePort()];
  const bridge = listed(await startRelay({ dirCache: { host: '127.0.0.1', port: network.port } }), 'bridge');
  const lines = [dead, bridge.port].map((port) => `Bridge 127.0.0.1:${port} ${bridge.fingerprint}\n`);
  const dialled = [];
  const dial = (target, options) => dialled.push(target.port) && dialTcp(target, options);
  const client = await clientOf(network, { torNetwork: network.torNetwork + lines.join(''), dial });
  expect(await pathTo(client, echo)).toBe('a bridge, middle, exit');
  expect(dialled).toEqual([dead, bridge.port, bridge.port]);
});

test("Node's HTTP clients work through the agents, with kept connections, time-outs and checked certificates", async () => {
  const client = await clientOf((await threeRelays()).network);
  const { ca, issue } = await createAuthority();
  const { cert, key } = await issue();
  const answer = (request, response) => request.url === '/' && response.end('ok');
  const [plain, secure] = [
    await serve(http.createServer(answer)),
    await serve(https.createServer({ cert, key }, answer)),
  ];
  const agent = createHttpAgent(client.dial, { keepAlive: true });
  const get = async (request) => [await text((await once(request, 'response'))[0]), request.reusedSocket];
  expect(await get(http.get({ ...plain, agent }))).toEqual(['ok', false]);
  expect(await get(http.get({ ...plain, agent }))).toEqual(['ok', true]);
  await once(
    http.get({ ...plain, path: '/never', agent, timeout: 1 }).on('error', () => {}),
    'timeout',
  );
  await expect(get(http.get({ ...plain, port: 25, agent }))).rejects.toMatchObject({ code: 'TOR_NO_EXIT' });
  expect(await get(https.get({ ...secure, agent: createHttpsAgent(client.dial, { ca }) }))).toEqual(['ok', false]);
  await expect(get(https.get({ ...secure, agent: createHttpsAgent(client.dial) }))).rejects.toThrow(/certificate/);
});

test('the stored sample opens: its directory serves, and its first guard is dialled', async () => {
  const stateDir = tempDir();
  cpSync(SAMPLE, stateDir, { recursive: true });
  const [dialled, clock] = [[], new ManualClock(Date.UTC(2026, 0, 1))];
  const below = (target) => dialled.push(target.host) && Promise.reject(new Error('not in a test'));
  const hop = `tor://auto?network=${join(stateDir, 'torrc')}&state=${stateDir}`;
  const route = closeLater(await createRoute([hop], { kinds: () => torHopKind, below, clock }));
  await expect(route.dial({ host: 'example.test', port: 443 })).rejects.toThrow('not in a test');
  expect(dialled).toEqual(['10.2.0.1']);
});

test('damaged guards and wrong hops are refused before anything is dialled', async () => {
  const [stateDir, file] = [tempDir(), tempFile('torrc', authorities[0].line(9))];
  writeFileSync(join(stateDir, 'tor-guards.json'), '{"version":2,"guards":[]}');
  const routeOf = (...hops) => createRoute(hops, { kinds: () => torHopKind });
  await expect(routeOf(`tor://auto?network=${file}&state=${stateDir}`)).rejects.toMatchObject({
    code: 'STATE_DAMAGED',
  });
  await expect(routeOf('tor://auto')).rejects.toThrow(/no Tor network is built in/);
  await expect(routeOf('tor://auto', 'tor://auto')).rejects.toThrow(/whole circuit/);
});
