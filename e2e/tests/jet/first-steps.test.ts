import { generateKeyPairSync, sign } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { createJetRelay } from '@wayleave/jet-relay';
import { closeLater, createAuthority, defer, echoServer, ManualClock, serveTcp, tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { runPacked, spawnPacked, startPacked } from '../../src/jet/packed.ts';
import { complaints, startRelay, startTlsRelay } from '../../src/jet/topology.ts';

const DAY_MS = 86_400_000;

test.each([
  ['PORT', '::1'],
  ['http://localhost:PORT/', '127.0.0.1'],
])('expose %s reaches an application that listens only on %s', async (target, host) => {
  const application = createServer({ allowHalfOpen: true }, (socket) => socket.pipe(socket));
  await new Promise((resolve) => application.listen(0, host, resolve));
  defer(() => void application.close());
  const relay = (await startRelay()).url('ws').replace('ws', 'http');
  const { link } = await startPacked(['expose', target.replace('PORT', application.address().port), '--relay', relay]);
  expect(await runPacked(['connect', link])).toEqual({ code: 0, stdout: 'hi', stderr: '' });
});

test('the wrong one of ws:// and wss:// gets a hint at the other', async () => {
  const { relay } = await startTlsRelay();
  const secure = await runPacked(['expose', '1', '--relay', `wss://${relay.address('ws').text}`]);
  expect(secure.stderr).toContain('ws://');
  await relay.logged({ code: 'JET_UNEXPECTED_TLS' });
  const plain = await spawnPacked(['expose', '1', '--relay', `ws://${relay.address('wss').text}`]);
  await plain.logged(/write wss:\/\//);
  const silent = await serveTcp((socket) => socket.once('data', () => socket.end()));
  await (await spawnPacked(['expose', '1', '--relay', `wss://${silent.text}`])).logged(/write ws:\/\//);
});

test('connect names the link when it has nothing to connect to', async () => {
  expect((await runPacked(['connect'])).stderr).toContain('jet:// link');
});

test('connect --listen warns at once of a link that does not work, and troubles nobody for one that does', async () => {
  let visits = 0;
  const service = await serveTcp(() => visits++);
  const relay = await startRelay();
  const exposer = await startPacked(['expose', service.text, '--relay', relay.url('ws'), '--name', 'demo']);
  const listenOn = (link) => startPacked(['connect', link, '--listen', '0', '--log-level', 'debug']);
  const good = await listenOn(exposer.link);
  await good.logged(/the link works/);
  await (
    await listenOn(exposer.link.replace('/demo/', '/other/'))
  ).logged({ level: 'warn', reason: 'JET_UNKNOWN_NAME' });
  await (await listenOn(exposer.link.replace(/[^/]+$/, 'A'.repeat(43)))).logged({ reason: 'JET_WRONG_KEY' });
  expect([visits, complaints(good), complaints(exposer)]).toEqual([0, [], ['JET_WRONG_KEY']]);
  expect(complaints(relay).filter((code) => !/UNKNOWN_NAME|WRONG_KEY/.test(code))).toEqual([]);
});

test.each([
  ['slow', -2],
  ['fast', 2],
])("expose waits for a relay whose clock is two days %s for the token's dates", async (_, days) => {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  const now = Math.floor(Date.now() / 1000);
  const signed = [
    { alg: 'EdDSA', cty: 'SCOPE' },
    { scope: 'jet.serve', nbf: now, exp: now + 3600 },
  ].map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'));
  const token = [...signed, sign(null, Buffer.from(signed.join('.')), privateKey).toString('base64url')].join('.');
  let skewMs = days * DAY_MS;
  const clock = Object.assign(new ManualClock(), { now: () => Date.now() + skewMs });
  const tokenKey = publicKey.export({ type: 'spki', format: 'pem' });
  const relay = closeLater(await createJetRelay({ listen: ['ws://127.0.0.1:0'], tokenKey, clock }));
  const exposer = await spawnPacked(['expose', '1', '--relay', relay.endpoints[0].url, '--api-key', token]);
  expect((await exposer.logged({ code: 'JET_TOKEN_DATES' })).msg).toContain("the relay's clock");
  skewMs = 0;
  await exposer.ready;
});

test.each([
  ['slow', -2],
  ['fast', 2],
])("expose waits while its clock is two days %s for the relay's certificate", async (_, days) => {
  const authority = await createAuthority();
  const from = Date.now() - days * DAY_MS;
  const wrong = await authority.issue('localhost', { notBefore: new Date(from), notAfter: new Date(from + DAY_MS) });
  const [certFile, keyFile] = [tempFile('cert.pem', wrong.cert), tempFile('key.pem', wrong.key)];
  const relay = await startRelay('--listen', 'wss://127.0.0.1:0', '--tls-cert', certFile, '--tls-key', keyFile);
  const echo = await echoServer();
  const exposer = await spawnPacked(['expose', echo.text, '--relay', relay.url('wss'), '--ca', authority.caFile]);
  expect((await exposer.logged({ code: 'TLS_CERTIFICATE_DATES' })).msg).toMatch(/clock.*trying again/);
  const right = await authority.issue();
  writeFileSync(certFile, right.cert);
  writeFileSync(keyFile, right.key);
  relay.child.kill('SIGHUP');
  await exposer.ready;
});
