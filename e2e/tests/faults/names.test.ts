import { randomUUID } from 'node:crypto';
import { expose } from '@wayleave/jet-peer';
import { connectTo, freePort, readUntilClosed, serveTcp, tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { ANY_PORT } from '../../src/faults/more-hops.ts';
import { launch, skip } from '../../src/faults/subject.ts';
import { wayleave } from '../../src/role.ts';

/** It tries to be a log record, a PT line, an HTTP field, a metric, markup and a terminal command. */
const FORGERY = 'x"}\r\n{"msg":"forged"}\nCMETHOD forged\r\nForged: 1\nforged 1\n<b>\x1b[2J';

const counted = (text) => Buffer.concat([Buffer.from([text.length]), Buffer.from(text, 'latin1')]);
const socksRequest = (host) => Buffer.concat([Buffer.from([5, 1, 0, 3]), counted(host), Buffer.from([0, 80])]);

async function say(role, ...parts) {
  const socket = await connectTo(role.address());
  return (await readUntilClosed(socket.end(Buffer.concat(parts.map((part) => Buffer.from(part)))))).toString('latin1');
}

async function expectOnlyText(role, ...more) {
  const pages = await Promise.all(['/', '/metrics'].map(async (path) => (await fetch(role.adminUrl + path)).text()));
  const status = await wayleave(['status'], { env: role.home });
  await role.stop();
  for (const text of [...pages, status.stdout, role.stdout, ...more]) {
    expect(text).not.toMatch(/^(CMETHOD )?forged|<b>/im);
    expect(text).not.toContain('\x1b[2J');
  }
  expect(pages[1]).not.toMatch(/forged/i);
  expect(role.records.filter(({ pid }) => pid !== role.child.pid)).toEqual([]);
  expect(role.records.filter(({ level }) => level === 'warn')).not.toEqual([]);
}

test("a SOCKS client's target and a proxy's reason stay text in an HTTP head and in the log", async () => {
  let heads = '';
  const proxy = await serveTcp((socket) => {
    socket.on('data', (head) => ((heads += head), socket.end('HTTP/1.1 403 "}<b>forged\x9b\r\n\r\n', 'latin1')));
  });
  const role = await launch(['connect', `http://${proxy.text}`, '--socks', '0']);
  for (const host of [FORGERY, 'plain.test']) await say(role, [5, 1, 0], socksRequest(host));
  expect(heads).toContain('CONNECT plain.test:80');
  await expectOnlyText(role, heads);
});

test("a SOCKS client's arguments stay text in the lines for a PT's parent", async () => {
  const flags = ['--pt-version', '1', '--transport', 'obfs4', '--ipc-log-level', 'debug'];
  const role = await launch(['pt-client', ...flags, '--target', `127.0.0.1:${await freePort()}`]);
  for (const args of [FORGERY, `cert=${FORGERY}`, `iat-mode=${FORGERY}`, `${FORGERY}=1`]) {
    await say(role, [5, 1, 2, 1], counted(args), counted('\0'), socksRequest('bridge.test'));
  }
  await expectOnlyText(role);
  expect(role.stdout).toMatch(/^LOG SEVERITY=warning/m);
});

test("a user's name and a server's stay text at an RPC proxy", async () => {
  const users = tempFile('users', 'me:rpch-password');
  const role = await launch(['rpch-proxy', ...ANY_PORT, '--users', users, '--v1']);
  const replies = [];
  for (const [login, server] of [
    [`${FORGERY}:wrong`, 'server.test'],
    [`${FORGERY.replaceAll(':', '')}\\me:rpch-password`, 'server.test'],
    ['me:rpch-password', encodeURIComponent(FORGERY)],
  ]) {
    const field = `Authorization: Basic ${Buffer.from(login).toString('base64')}`;
    replies.push(await say(role, `RPC_CONNECT /rpc/rpcproxy.dll?${server}:593 HTTP/1.1\r\n${field}\r\n\r\n`));
  }
  await expectOnlyText(role, ...replies);
});

test("a service's name and a host stay text at a JET relay", async () => {
  const role = await launch(['jet-relay', '--listen', 'ws://127.0.0.1:0']);
  const replies = [];
  for (const path of [
    `/jet/signal/${encodeURIComponent(FORGERY)}`,
    '/jet/serve/<b>"}',
    `/jet/gather/${randomUUID()}`,
  ]) {
    replies.push(await say(role, `POST ${path} HTTP/1.1\r\nHost: <b>"}\x9b\r\n\r\n`));
  }
  await expectOnlyText(role, ...replies);
});

// V8 keeps a whole string alive for as long as any slice of it is.
test.each([
  ['meek', (id, padding) => `POST /?${padding} HTTP/1.1\r\nX-Session-Id: ${id}\r\nX-Session-Turn: 0 reset\r\n\r\n`],
  ['JET', (id, padding) => `POST /jet/association/${id}?${padding} HTTP/1.1\r\nHost: relay.wayleave.test\r\n\r\n`],
])('a %s table keeps an id without the head that it came in', async (protocol, request) => {
  const service = await serveTcp((socket) => socket.resume());
  const role = await launch(
    protocol === 'meek'
      ? ['pt-server', '--transport', 'meek', ...ANY_PORT, '--target', service.text]
      : ['jet-relay', '--listen', 'ws://127.0.0.1:0'],
  );
  const before = await role.liveBytes();
  for (let round = 0; round < 10; round++) {
    await Promise.all(
      Array.from({ length: 50 }, async () => {
        const head = request(randomUUID(), 'a'.repeat(16_000));
        expect(await say(role, head)).toMatch(/^HTTP\/1.1 (200|410)/);
        if (protocol === 'JET') await say(role, head.replace('association', 'gather'));
      }),
    );
  }
  await skip([role], 4000);
  expect((await role.liveBytes()) - before).toBeLessThan(500 * 8000);
});

test('strangers who claim names at an open relay do not flood its log', async () => {
  const relay = await launch(['jet-relay', '--listen', 'ws://127.0.0.1:0']);
  const target = { host: '127.0.0.1', port: await freePort() };
  await Promise.all(Array.from({ length: 100 }, async () => (await expose({ relay: relay.url(), target })).close()));
  await skip([relay], 10_000);
  await relay.logged({ kind: 'JET_NAME_CLAIMED' });
  expect(relay.records.filter(({ msg }) => msg.includes('claimed its name')).length).toBeLessThan(100);
});
