import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:tls';
import { connectTo, createAuthority, defer, echoServer, expectEcho, readAll, tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { greeted, startSample } from '../../src/daemon/sample.ts';
import { start } from '../../src/role.ts';

async function busyForwarder(...args: string[]) {
  const role = await start(['connect', (await echoServer()).text, '--listen', '0', '--admin', '0', ...args]);
  const client = await connectTo(role.address());
  await expectEcho(client, 1000, { halfClose: false });
  return { role, client };
}

test('SIGTERM takes no new client, fails the health check, and lets a transfer finish', async () => {
  const { role, client } = await busyForwarder('--drain-timeout', '1h');
  expect((await fetch(`${role.adminUrl}/healthz`)).status).toBe(200);
  role.child.kill('SIGTERM');
  await role.logged({ msg: 'draining', connections: 1 });
  expect((await fetch(`${role.adminUrl}/healthz`)).status).toBe(503);
  await expect(connectTo(role.address())).rejects.toThrow('ECONNREFUSED');
  expect((await (await fetch(`${role.adminUrl}/metrics`)).text()).split('\n')).toEqual(
    expect.arrayContaining([
      'wayleave_connections 1',
      'wayleave_received_bytes_total 1000',
      'wayleave_sent_bytes_total 1000',
    ]),
  );
  await expectEcho(client, 1_000_000);
  expect(await role.exited).toEqual({ code: 0, signal: null });
});

test.each([
  ['the drain deadline', '50ms', ['SIGTERM']],
  ['a second SIGTERM', '1h', ['SIGTERM', 'SIGTERM']],
  ['SIGINT', '1h', ['SIGINT']],
] as const)('%s breaks what is still open', async (_what, timeout, signals) => {
  const { role, client } = await busyForwarder('--drain-timeout', timeout);
  const end = readAll(client).catch((error) => error.code);
  for (const reason of signals) {
    const from = role.records.length;
    role.child.kill(reason);
    await role.logged({ reason }, from);
  }
  expect([await end, await role.exited]).toEqual(['ECONNRESET', { code: 0, signal: null }]);
});

test('SIGHUP takes a new certificate, keeps open connections, and refuses half a renewal', async () => {
  const authority = await createAuthority();
  const [old, renewed] = [await authority.issue('old.test'), await authority.issue('new.test')];
  const role = await startSample(['--listen', 'tls://0', '--tls-cert', old.certFile, '--tls-key', old.keyFile]);
  async function visit() {
    const socket = connect({ ...role.address(), ca: authority.ca }).on('error', () => {});
    defer(() => socket.destroy());
    await once(socket, 'data');
    return { socket, name: socket.getPeerCertificate().subject.CN };
  }
  const first = await visit();

  writeFileSync(old.certFile, renewed.cert);
  role.reload();
  await role.logged({ level: 'error', code: 'TLS_BAD_CREDENTIALS' });
  expect((await visit()).name).toBe('old.test');

  writeFileSync(old.keyFile, renewed.key);
  role.reload();
  await role.logged({ msg: 'reloaded' });
  expect((await visit()).name).toBe('new.test');
  await expectEcho(first.socket, 1000);
});

test("SIGHUP reads secrets and the log level anew, unless the role's check refuses them", async () => {
  const secret = tempFile('greeting', 'first');
  const config = tempFile('role.toml', 'log-level = "error"');
  const role = await startSample(['--config', config, '--greeting-file', secret]);
  writeFileSync(secret, 'rude');
  role.reload();
  await role.logged(/^not reloaded, the old settings stay: the greeting is rude$/);
  await greeted(role.address(), 'first');

  writeFileSync(secret, 'second');
  writeFileSync(config, 'log-level = "info"');
  role.reload();
  await role.logged({ level: 'info', msg: 'reloaded' });
  await greeted(role.address(), 'second');
  expect(JSON.stringify(role.records)).not.toMatch(/first|second/);
});
