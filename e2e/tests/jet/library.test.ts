import { randomUUID } from 'node:crypto';
import { createIdentity, expose, exposePlain, jetHop, plainJetHop } from '@wayleave/jet-peer';
import { createJetRelay } from '@wayleave/jet-relay';
import { dialTcp, NO_TARGET } from '@wayleave/net';
import {
  closeLater,
  echoServer,
  expectEcho,
  eventually,
  freePort,
  ManualClock,
  readAll,
  readBytes,
  RecordingLogger,
  serveTcp,
} from '@wayleave/testkit';
import { expect, test } from 'vitest';

async function setUp(relayOptions = {}, exposeOptions = {}) {
  const listen = ['ws://127.0.0.1:0', 'tcp://127.0.0.1:0'];
  const relay = closeLater(await createJetRelay({ listen, ...relayOptions }));
  const options = { target: await echoServer(), relay: relay.endpoints[0].url, identity: createIdentity() };
  return { relay, exposed: closeLater(await expose({ ...options, ...exposeOptions })) };
}

function recordingDialer(dialled) {
  return (target, options) => {
    dialled.push(target);
    return dialTcp({ ...target, host: '127.0.0.1' }, options);
  };
}

test('the client goes to the host in Jet-Instance, and all its connections take the given dialer', async () => {
  const { relay, exposed } = await setUp({ instance: 'jet101.relay.test' }, { relayHosts: ['jet101.relay.test'] });
  const dialled = [];
  await expectEcho(await jetHop(exposed.link)(recordingDialer(dialled))(NO_TARGET), 1000);
  expect(dialled.shift()).toEqual(relay.endpoints[0].address);
  expect(new Set(dialled.map(({ host }) => host))).toEqual(new Set(['jet101.relay.test']));
});

test('a relay cannot have the service dial a host of its choosing', async () => {
  const [dialled, log] = [[], new RecordingLogger()];
  const { relay, exposed } = await setUp(
    { publicUrls: ['tcp://printer.test:9100'] },
    { dial: recordingDialer(dialled), log },
  );
  await expect(jetHop(exposed.link)(dialTcp)(NO_TARGET)).rejects.toMatchObject({ code: 'JET_NO_CANDIDATE' });
  expect(dialled).toEqual([relay.endpoints[0].address]);
  expect(log.records.at(-1).msg).toContain('--relay-host');
});

test('a service that is full says so', async () => {
  const { exposed } = await setUp({}, { maxConnections: 1 });
  const dial = jetHop(exposed.link)(dialTcp);
  const first = await dial(NO_TARGET);
  await expect(dial(NO_TARGET)).rejects.toMatchObject({ code: 'JET_BUSY' });
  await expectEcho(first, 1000);
});

test('one link runs over another that ends at its relay', async () => {
  const inner = await setUp();
  const outer = await setUp({}, { target: inner.relay.endpoints[0].address, transports: ['ws'] });
  const dial = jetHop(inner.exposed.link)(jetHop(outer.exposed.link)(dialTcp));
  await expectEcho(await dial(NO_TARGET), 5_000_000);
});

async function setUpPlain(handle, options) {
  const relay = closeLater(await createJetRelay({ listen: ['0'] }));
  const ids = { association: randomUUID(), candidate: randomUUID() };
  const exposed = closeLater(
    await exposePlain({ target: await serveTcp(handle), relay: relay.endpoints[0].url, ...ids, ...options }),
  );
  return () => eventually(() => plainJetHop(exposed.link)(dialTcp)(NO_TARGET));
}

test('plain JET serves a target that only speaks, to one client after another', async () => {
  let count = 0;
  const dial = await setUpPlain((socket) => socket.resume().end(`number ${++count}`), { clock: new ManualClock() });
  for (const number of [1, 2, 3]) expect(String(await readAll((await dial()).end()))).toBe(`number ${number}`);
});

test('plain JET dials anew when its target tires of waiting', async () => {
  const [clock, sockets, log] = [new ManualClock(), [], new RecordingLogger()];
  const dial = await setUpPlain((socket) => socket.write(`banner ${sockets.push(socket)}`), { clock, log });
  await eventually(() => expect(sockets).toHaveLength(1));
  clock.advance(120_000);
  sockets[0].end();
  await eventually(() => expect(log.records).toMatchObject([{ code: 'ECONNRESET' }]));
  expect(String(await readBytes(await dial(), 8))).toBe('banner 2');
});

test('the wait for an absent relay can be given up', async () => {
  const giveUp = new AbortController();
  const log = Object.assign(new RecordingLogger(), { warn: () => giveUp.abort() });
  const options = {
    target: await echoServer(),
    relay: `ws://127.0.0.1:${await freePort()}`,
    signal: giveUp.signal,
    log,
  };
  await expect(expose(options)).rejects.toMatchObject({ code: 'SHUTTING_DOWN' });
});
