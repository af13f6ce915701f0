import { echoServer, eventually, expectEcho, freePort, readAll, tempDir } from '@wayleave/testkit';
import { beforeAll, expect, test } from 'vitest';
import { openStream, startConnect, startExpose, startRelay } from '../../src/jet/topology.ts';
import { Role, start } from '../../src/role.ts';

// Streams that outlive these faults are in sessions.test.ts.
const NO_RESUMING = ['--resume-timeout', '0'];
const QUICK_PINGS = ['--keepalive', '2s', ...NO_RESUMING];
let echo;

beforeAll(async () => void (echo = await echoServer()));

const expectCut = (client) => expect(readAll(client)).rejects.toMatchObject({ code: 'ECONNRESET' });
const expectWorksAgain = (local) => eventually(async () => expectEcho(await local.open(), 1000));

test('expose waits for its relay, outlives kill -9 of it, and cut transfers end in errors (rathole#160)', async () => {
  const url = `ws://127.0.0.1:${await freePort()}`;
  const relayArgs = ['jet-relay', '--listen', 'tcp://127.0.0.1:0', '--listen', url];
  const exposer = new Role(['expose', echo.text, '--relay', url, ...NO_RESUMING]);
  await exposer.logged({ code: 'ECONNREFUSED' });
  const [relay] = await Promise.all([start(relayArgs), exposer.ready]);
  const locals = await Promise.all(['tcp', 'ws'].map((each) => startConnect(`${exposer.link}?transports=${each}`)));
  const clients = await Promise.all(locals.map(openStream));

  await Promise.all([...clients.map(expectCut), relay.stop('SIGKILL')]);
  await start(relayArgs);
  for (const local of locals) await expectWorksAgain(local);
});

test('a stopped relay is noticed by both peers, and the link returns with it (bore#190)', async () => {
  const relay = await startRelay();
  const exposer = await startExpose(echo, relay.url('ws'), ...QUICK_PINGS);
  const local = await startConnect(exposer.link);
  const client = await openStream(local);
  relay.pause();
  await Promise.all([
    expectCut(client),
    local.logged(/silent|stopped answering/),
    exposer.logged(/silent.*trying again/),
  ]);
  relay.resume();
  await expectWorksAgain(local);
});

test('a stopped expose is noticed, its successor takes the name at once, and the two do not fight (bore#147)', async () => {
  const relay = await startRelay();
  const flags = ['--state', tempDir(), ...QUICK_PINGS];
  const first = await startExpose(echo, relay.url('ws'), ...flags);
  const local = await startConnect(first.link);
  const cut = expectCut(await openStream(local));
  first.pause();
  const second = await startExpose(echo, relay.url('ws'), ...flags);
  await cut;
  await expectEcho(await local.open(), 1000);

  const from = relay.records.length;
  first.resume();
  // Whichever of them comes off second is told so, and then asks only to stand by.
  await relay.logged({ code: 'JET_REPLACED' }, from);
  await second.stop();
  await expectWorksAgain(local);
});

test('kill -9 of expose ends a transfer in an error', async () => {
  const exposer = await startExpose(echo, (await startRelay()).url('ws'), ...NO_RESUMING);
  const client = await openStream(await startConnect(exposer.link));
  await Promise.all([expectCut(client), exposer.stop('SIGKILL')]);
});

test('SIGTERM of all three lets a running transfer finish, and then they exit', async () => {
  const relay = await startRelay();
  const exposer = await startExpose(echo, relay.url('ws'));
  const local = await startConnect(exposer.link);
  const client = await openStream(local);
  const roles = [relay, exposer, local];
  const exits = roles.map((role) => role.stop('SIGTERM'));
  await Promise.all(roles.map((role) => role.logged(/draining/)));
  await expectEcho(client, 5_000_000);
  expect(await Promise.all(exits)).toEqual(roles.map(() => ({ code: 0, signal: null })));
});
