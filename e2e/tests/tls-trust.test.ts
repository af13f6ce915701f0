import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { dialTcp, startTls } from '@wayleave/net';
import { createAuthority, run, serve, serveTcp, tempDir, tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { installed } from '../src/installed.ts';
import { privateHome } from '../src/role.ts';

const DAY_MS = 86_400_000;
const inDays = (days) => new Date(Date.now() + days * DAY_MS);
const UNSET = { SSL_CERT_FILE: '', SSL_CERT_DIR: '', NODE_EXTRA_CA_CERTS: '' };

const tlsProxy = (certificate) =>
  serve(
    createServer(certificate, (secure) =>
      secure.on('error', () => {}).once('data', () => secure.end('HTTP/1.1 200 OK\r\n\r\nhello')),
    ),
  );
const connect = async (proxy, env = {}, ...args) =>
  run((await installed()).bin, ['connect', `https://${proxy.text}`, 'a.test:80', ...args], {
    env: { ...privateHome(), ...UNSET, ...env },
  });

test("a company's authority is trusted from SSL_CERT_FILE, SSL_CERT_DIR or NODE_EXTRA_CA_CERTS, but not with --ca", async () => {
  const [company, other] = [await createAuthority(), await createAuthority()];
  const proxy = await tlsProxy(await company.issue());
  const folder = tempDir();
  copyFileSync(company.caFile, join(folder, 'company.pem'));
  expect((await connect(proxy, { SSL_CERT_DIR: folder })).stderr).toContain('unable to verify');
  await run('openssl', ['rehash', folder]);
  const damaged = '-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n';
  const bundle = tempFile(
    'bundle.pem',
    `# Ours\r\n${damaged}${readFileSync(company.caFile, 'utf8').replaceAll('\n', '\r\n')}`,
  );
  for (const env of [
    { SSL_CERT_FILE: bundle },
    { SSL_CERT_DIR: `/nowhere:${folder}` },
    { SSL_CERT_FILE: '/nowhere', NODE_EXTRA_CA_CERTS: company.caFile },
  ]) {
    expect(await connect(proxy, env)).toMatchObject({ code: 0, stdout: 'hello' });
  }
  expect((await connect(proxy, { SSL_CERT_FILE: bundle }, '--ca', other.caFile)).stderr).toContain(
    'TLS handshake failed',
  );
});

test.each([
  ['is not valid until', { notBefore: inDays(2), notAfter: inDays(9) }, 'notBefore'],
  ['expired on', { notBefore: inDays(-9), notAfter: inDays(-2) }, 'notAfter'],
])('a certificate that %s some day points at the clock', async (words, dates, which) => {
  const { issue, ca, caFile } = await createAuthority();
  const proxy = await tlsProxy(await issue('localhost', dates));
  const { stderr } = await connect(proxy, {}, '--ca', caFile);
  expect(stderr).toContain(`the server's certificate ${words} ${dates[which].toISOString().slice(0, 10)}`);
  expect(stderr).toMatch(/clock says .*; check the clock/);
  await expect(startTls(await dialTcp(proxy), { host: 'localhost', ca })).rejects.toMatchObject({
    code: 'TLS_CERTIFICATE_DATES',
    fault: 'network',
  });
});

test('a plain HTTP answer to the hello is named', async () => {
  const plain = await serveTcp((socket) => socket.once('data', () => socket.end('HTTP/1.1 400 Bad Request\r\n\r\n')));
  expect((await connect(plain)).stderr).toMatch(/answered in plain HTTP.*http:\/\/ for https:\/\//);
});

test.each([
  ['relay.test.', 'relay.test'],
  ['::1%lo', false],
])('the host %s is verified, and announced as %s', async (host, announced) => {
  const { issue, ca } = await createAuthority();
  const server = createServer(await issue('relay.test'));
  const seen = new Promise((resolve) => server.on('secureConnection', (secure) => resolve(secure.end().servername)));
  const secure = await startTls(await dialTcp(await serve(server)), { host, ca });
  expect(await seen).toBe(announced);
  secure.destroy();
});
