import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { openRoute } from '@wayleave/cli';
import { dialTcp, NO_TARGET, startTls } from '@wayleave/net';
import { closeLater, connectTo, createAuthority, defer, echoServer, eventually, expectEcho } from '@wayleave/testkit';
import { readAll, readBytes, readUntilClosed, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { metric } from '../../src/jet/topology.ts';
import { privateHome, start, wayleave } from '../../src/role.ts';

async function startForwarder(flags: string[], options = {}) {
  const to = (await echoServer()).text;
  return start(['proxyproto', '--to', to, '--admin', '0', '--workers', '2', ...flags], options);
}

/** One after another, so that they go to the processes in turn, the first process first. */
async function openClients(count, open) {
  const clients = [];
  while (clients.length < count) {
    const client = await open();
    client.write('x');
    await readBytes(client, 1);
    clients.push(client);
  }
  return clients;
}

const workerOf = async (role, from = 0) => (await role.logged(/a worker is serving/, from)).worker;

test('figures, status and the connection limit cover every worker', async () => {
  const env = privateHome();
  const role = await startForwarder(['--listen', '0', '--max-connections', '4'], { env });
  const clients = await openClients(4, () => connectTo(role.address()));
  await expect(connectTo(role.address()).then(readAll)).rejects.toMatchObject({ code: 'ECONNRESET' });
  await role.logged({ code: 'TOO_MANY_CONNECTIONS' });
  await eventually(async () => {
    const names = ['connections', 'connections_total', 'received_bytes_total', 'sent_bytes_total'];
    expect(await Promise.all(names.map((name) => metric(role, name)))).toEqual([4, 4, 4, 4]);
  });

  const inWorker = await eventually(async () => {
    const [{ connections }, ...others] = JSON.parse((await wayleave(['status', '--json'], { env })).stdout).roles;
    expect([connections.length, others]).toEqual([4, []]);
    return connections.find(({ client }) => client === `127.0.0.1:${clients[1].localPort}`);
  });
  await wayleave(['status', '--close', inWorker.id], { env });
  expect(await role.logged({ code: 'CLOSED_BY_OPERATOR' })).toMatchObject({ pid: await workerOf(role) });
  await eventually(async () => expectEcho(await connectTo(role.address()), 1000));
});

test('--max-per-client is one limit for all the workers', async () => {
  const role = await startForwarder(['--listen', '0', '--max-per-client', '3']);
  for (const last of [2, 3, 4, 5]) {
    const open = () => connectTo({ ...role.address(), localAddress: `127.0.0.${last}` });
    await openClients(3, open);
    await expect(open().then(readAll)).rejects.toMatchObject({ code: 'ECONNRESET' });
  }
  await role.logged({ code: 'CLIENT_LIMIT' });
});

test('a killed worker is replaced, and costs only its own connections', async () => {
  const role = await startForwarder(['--listen', `unix:${join(tempDir(), 'in')}`]);
  const open = () => connectTo({ path: role.url().slice('unix:'.length) });
  const [inFirst, inWorker] = await openClients(2, open);
  await eventually(async () => expect(await metric(role, 'connections_total')).toBe(2));
  const seen = role.records.length;
  process.kill(await workerOf(role), 'SIGKILL');
  await readUntilClosed(inWorker);
  await workerOf(role, seen);
  expect([await metric(role, 'connections'), await metric(role, 'connections_total')]).toEqual([1, 2]);
  await expectEcho(await open(), 100_000);
  await expectEcho(inFirst, 100_000);
});

test('SIGTERM waits for the connections of every worker', async () => {
  const role = await start(['connect', (await echoServer()).text, '--listen', '0', '--workers', '2']);
  const clients = await openClients(2, () => connectTo(role.address()));
  const exited = role.stop('SIGTERM');
  expect(await role.logged(/^draining$/)).toMatchObject({ connections: 2 });
  await expect(connectTo(role.address())).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  for (const client of clients) await expectEcho(client, 1_000_000);
  expect(await exited).toEqual({ code: 0, signal: null });
});

test('workers end with the first process, and reset their connections', async () => {
  const role = await startForwarder(['--listen', '0']);
  const [, inWorker] = await openClients(2, () => connectTo(role.address()));
  await role.stop('SIGKILL');
  await expect(readAll(inWorker)).rejects.toMatchObject({ code: 'ECONNRESET' });
});

test('SIGHUP gives every worker the new certificate', async () => {
  const authority = await createAuthority();
  const [old, renewed] = [await authority.issue('old.test'), await authority.issue('new.test')];
  const role = await startForwarder(['--listen', 'tls://0', '--tls-cert', old.certFile, '--tls-key', old.keyFile]);
  copyFileSync(renewed.certFile, old.certFile);
  copyFileSync(renewed.keyFile, old.keyFile);
  role.reload();
  await role.logged(/^reloaded$/);
  const clients = await openClients(2, async () => {
    const plain = await dialTcp(role.address());
    defer(() => plain.destroy());
    return startTls(plain, { host: 'new.test', ca: authority.ca });
  });
  expect(clients.map(({ origin }) => origin.identity)).toEqual(Array(2).fill('certificate for new.test'));
});

test('an obfs4 handshake replayed to another worker gets nothing', async () => {
  const target = (await echoServer()).text;
  const role = await start(['pt-server', '--transport', 'obfs4', '--listen', '0', '--to', target, '--workers', '2']);
  const handshakes = [];
  const recording = async (address) => {
    const connection = await dialTcp(address);
    const write = connection.write.bind(connection);
    connection.write = (bytes) => {
      handshakes.push(Buffer.from(bytes));
      return (connection.write = write)(bytes);
    };
    defer(() => connection.destroy());
    return connection;
  };
  const route = closeLater(await openRoute([role.link], { below: recording }));
  await openClients(2, () => route.dial(NO_TARGET));

  // The first process answered the first handshake and now gets the second, and the worker the other way round.
  const replays = [];
  for (const [index, pid] of [role.child.pid, await workerOf(role)].entries()) {
    const seen = role.records.length;
    replays.push(await connectTo(role.address()));
    replays[index].write(handshakes[1 - index]);
    expect(await role.logged({ code: 'OBFS4_REPLAY' }, seen)).toMatchObject({ pid });
  }
  for (const replay of replays) expect(await readUntilClosed(replay.end())).toHaveLength(0);
  expect(role.stdout.match(/^SMETHOD /gm)).toHaveLength(1);
});

test.each([
  ['meek', ['pt-server', '--transport', 'meek', '--listen', '0', '--to', '127.0.0.1:1']],
  ['a UDP listener', ['proxyproto', '--listen', 'udp://0', '--to', '127.0.0.1:1']],
  ['the stream on stdio', ['connect', '127.0.0.1:1']],
])('%s is refused with --workers', async (what, args) => {
  const { code, stderr } = await wayleave([...args, '--workers', '2', '--check']);
  expect([code, stderr]).toEqual([64, expect.stringContaining(`${what} cannot be shared among workers`)]);
});
