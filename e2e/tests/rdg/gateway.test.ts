import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { parseResponseHead } from '@wayleave/core/http';
import { ntlmAuthenticate, ntlmNegotiate } from '@wayleave/core/rpch';
import { dialTcp, readMessage } from '@wayleave/net';
import { createRdGateway, signToken, Users } from '@wayleave/rd-gateway';
import { closeLater, describeWithPeers, echoServer, expectEcho, ManualClock, readAll } from '@wayleave/testkit';
import { readBytes, serveTcp, tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { metric } from '../../src/jet/topology.ts';
import { ask, Channel, logInInside, openChannel, requests, upgrade } from '../../src/rdg/client.ts';
import { TOKEN_KEY, tokenFor, USERS } from '../../src/rdg/gateway.ts';
import { start } from '../../src/role.ts';
import { IMPACKET, runClient } from '../../src/rpch/python.ts';

const [FORBIDDEN, BAD_TOKEN, TIME_LIMIT, REVOKED] = [0x800759da, 0x800759f8, 0x59f6, 0x4d4];
const answerTo = (challenge, user, password) =>
  ntlmAuthenticate(challenge, { user, password }, { random: randomBytes, now: Date.now() });
const expectWorking = (channel, size = 1000) => expectEcho(channel, size, { halfClose: false });
const statusAtEnd = async (channel) => (await once(channel.resume(), 'end'), channel.status);

async function setUp(more = {}) {
  const [target, clock] = [await echoServer(), new ManualClock(Date.now())];
  const rules = { users: new Users(USERS), tokenKeys: [TOKEN_KEY], desktops: { Office: { target } }, ...more };
  const gateway = closeLater(await createRdGateway({ listen: ['http://127.0.0.1:0'], clock, ...rules }));
  const { address } = gateway.endpoints[0];
  const dial = () => dialTcp(address);
  const open = async (desktop = 'office', token?, port?) =>
    openChannel(await dial(), token ?? (await tokenFor('alice')), desktop, port);
  return { gateway, address, clock, target, rules, dial, open };
}

async function request(connection, method, fields) {
  const lines = Object.entries({ 'RDG-Connection-Id': '{1}', ...fields }).map((field) => field.join(': '));
  connection.write(`${method} /remoteDesktopGateway/ HTTP/1.1\r\n${lines.join('\r\n')}\r\n\r\n`);
  return readMessage(connection, parseResponseHead);
}

async function logIn(connection, method, user, password) {
  const send = (message) => request(connection, method, { Authorization: `NTLM ${message.toString('base64')}` });
  const challenge = Buffer.from((await send(ntlmNegotiate())).headers.get('www-authenticate').slice(5), 'base64');
  return (await send(answerTo(challenge, user, password))).status;
}

test('a tunnel carries bulk both ways, and the last bytes of a desktop that closes', async () => {
  const last = randomBytes(3_000_000);
  const { open, gateway, rules } = await setUp();
  await expectWorking(await open(), 8_000_000);
  gateway.update({ ...rules, desktops: { brief: { target: await serveTcp((socket) => socket.end(last)) } } });
  const channel = await open('brief');
  expect((await readAll(channel)).equals(last)).toBe(true);
  expect(channel.status).toBe(0xa0);
});

test('only desktops and allowed hosts are reached, and a token opens only its own', async () => {
  const [plain, unlisted] = [await echoServer(), await echoServer()];
  const { open, target } = await setUp({ allow: [plain.text] });
  await expectWorking(await open(plain.host, undefined, plain.port));
  await expectWorking(await open(plain.host, await tokenFor('bob', { desktop: plain.text }), plain.port));
  await expectWorking(await open('office', await tokenFor('bob', { desktop: 'Office:3389' })));
  const refused = [
    ['office', await tokenFor('alice', { desktop: 'lab:3389' })],
    [unlisted.host, undefined, unlisted.port],
    [target.host, undefined, target.port],
    ['office', await tokenFor('alice', { desktop: 'lab' })],
    [plain.host, await tokenFor('alice', { desktop: 'office' }), plain.port],
  ];
  for (const wish of refused) await expect(open(...wish)).rejects.toMatchObject({ status: FORBIDDEN });
  for (const token of ['x', await signToken({ key: 'z'.repeat(32), user: 'alice' })]) {
    await expect(open('office', token)).rejects.toMatchObject({ status: BAD_TOKEN });
  }
});

test('no step can be skipped', async () => {
  const { dial } = await setUp();
  await expect(ask(await upgrade(await dial()), requests.channel('office'))).rejects.toMatchObject({
    status: 0x80070005,
  });
  await expect(ask(await upgrade(await dial()), requests.tunnel())).rejects.toMatchObject({ status: 0x800759f7 });
});

test("one user cannot join another's two requests", async () => {
  const { dial } = await setUp();
  expect(await logIn(await dial(), 'RDG_OUT_DATA', 'alice', 'secret')).toBe(200);
  expect(await logIn(await dial(), 'RDG_IN_DATA', 'bob', 'other')).toBe(403);
  expect((await request(await dial(), 'RDG_IN_DATA', { 'RDG-Auth-Scheme': 'PAA' })).status).toBe(403);
  expect((await request(await dial(), 'RDG_IN_DATA', {})).status).toBe(401);
  expect(await logIn(await dial(), 'RDG_IN_DATA', 'alice', 'secret')).toBe(200);
});

test('failed logins are limited', async () => {
  const { dial, clock } = await setUp();
  const attempt = async (password) => logIn(await dial(), 'RDG_OUT_DATA', 'alice', password);
  for (let guess = 0; guess < 10; guess++) expect(await attempt('wrong')).toBe(401);
  expect(await attempt('secret')).toBe(429);
  clock.advance(60_000);
  expect(await attempt('secret')).toBe(200);
});

test('NTLM works inside packets, the client is told its rules, and a new password ends the tunnel', async () => {
  const { dial, gateway, rules } = await setUp({ clipboard: false, drives: false, idleTimeoutMs: 600_000 });
  await expect(logInInside(await dial(), 'alice', 'wrong')).rejects.toMatchObject({ status: 0x8009030c });
  const carrier = await logInInside(await dial(), 'alice', 'secret');
  await ask(carrier, requests.tunnel());
  expect((await ask(carrier, requests.authorize())).toString('hex')).toBe('03000000090000000a000000');
  await ask(carrier, requests.channel('office'));
  const channel = new Channel(carrier);
  gateway.update({ ...rules, users: new Users('alice:secret') });
  await expectWorking(channel);
  gateway.update({ ...rules, users: new Users('alice:changed') });
  expect(await statusAtEnd(channel)).toBe(REVOKED);
});

test.for(['idleTimeoutMs', 'sessionTimeoutMs'])('%s ends a tunnel with its code', async (limit) => {
  const { open, clock } = await setUp({ [limit]: 100_000 });
  const channel = await open();
  await expectWorking(channel);
  clock.advance(90_000);
  await expectWorking(channel);
  clock.advance(90_000);
  if (limit === 'idleTimeoutMs') {
    await expectWorking(channel);
    clock.advance(125_000);
  }
  expect(await statusAtEnd(channel)).toBe(TIME_LIMIT);
});

test.for(['idleTimeoutMs', 'sessionTimeoutMs'])(
  '%s has another code for a client that cannot time out',
  async (limit) => {
    const { dial, clock } = await setUp({ [limit]: 100_000 });
    const carrier = await logInInside(await dial(), 'alice', 'secret');
    const withoutCapabilities = requests.tunnel().fill(0, 8, 12);
    for (const step of [withoutCapabilities, requests.authorize(), requests.channel('office')])
      await ask(carrier, step);
    const channel = new Channel(carrier);
    await expectWorking(channel);
    clock.advance(125_000);
    expect(await statusAtEnd(channel)).toBe(REVOKED);
  },
);

test("a user's tunnels are limited", async () => {
  const { open } = await setUp({ maxTunnelsPerUser: 1 });
  await open();
  await expect(open()).rejects.toMatchObject({ status: 0x800759e6 });
  await expectWorking(await open('office', await tokenFor('bob')));
});

test('SIGHUP ends the tunnels that are no longer allowed, and no others', async () => {
  const desktop = `desktop = "office=${(await echoServer()).text}"\n`;
  const config = tempFile('gateway.toml', desktop);
  const flags = ['--listen', 'http://127.0.0.1:0', '--token-key', TOKEN_KEY, '--admin', '0'];
  const gateway = await start(['rd-gateway', '--config', config, ...flags]);
  const open = async (user) => openChannel(await dialTcp(gateway.address()), await tokenFor(user), 'office');
  const [alice, bob] = [await open('alice'), await open('bob')];
  bob.write('hello');
  await readBytes(bob, 5);
  expect(await metric(gateway, 'rdg_tunnels')).toBe(2);

  writeFileSync(config, `${desktop}desktop-users = "office=Alice"\n`);
  gateway.child.kill('SIGHUP');
  expect(await statusAtEnd(bob)).toBe(REVOKED);
  const record = { user: 'bob', desktop: 'office', machine: 'laptop', received: 5, sent: 5, outcome: 'RDG_REVOKED' };
  expect(await gateway.logged(/^tunnel ended$/)).toMatchObject(record);
  await expectWorking(alice);
  await expect(open('bob')).rejects.toMatchObject({ status: FORBIDDEN });
  expect(await metric(gateway, 'rdg_tunnels')).toBe(1);
});

describeWithPeers(IMPACKET, 'impacket', () => {
  test('it logs in with Negotiate, also when it would rather use Kerberos', async () => {
    const { address } = await setUp();
    expect(await runClient('login', { task: 'negotiate', ...address })).toEqual({
      ntlmFirst: [401, 200],
      kerberosFirst: [401, 401, 200],
      wrongPassword: [401, 401],
    });
  });
});
