import { describeWithPeers, freePort, Program, run, serveTcp, tempDir, tempFile, waitForPort } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { installed } from '../src/installed.ts';
import { privateHome, start } from '../src/role.ts';

const wayleave = async (args, env = {}) => run((await installed()).bin, args, { env: { ...privateHome(), ...env } });
const answering = (answer) => serveTcp((socket) => socket.once('data', () => socket.end(`HTTP/1.1 ${answer}\r\n\r\n`)));

const WEB_HOPS = {
  websocket: (place) => `websocket 127.0.0.1:1 url=ws://${place}/secret`,
  webtunnel: (place) => `webtunnel 127.0.0.1:1 url=http://${place}/secret`,
  meek: (place) => `meek 127.0.0.1:1 url=http://${place}/secret`,
  rpch: (place) => `rpch://me:word@${place}/server.test:593`,
};

test.each(Object.keys(WEB_HOPS))(
  '%s passes over an interim answer, names a redirect, and uses http_proxy',
  async (kind) => {
    const front = await answering('103 Early Hints\r\n\r\nHTTP/1.1 301 Moved\r\nLocation: https://site.test/secret');
    const args = ['connect', WEB_HOPS[kind](front.text)];
    const { stderr } = await wayleave(args);
    expect(stderr).toContain('301 Moved (a redirect to https://site.test, which is not followed)');
    expect(stderr).not.toContain('secret');
    const proxy = await answering('403 Not this way');
    expect((await wayleave(args, { http_proxy: proxy.text })).stderr).toContain('403 Not this way');
  },
);

test('an RPC proxy that takes neither NTLM nor Basic is not blamed on the password', async () => {
  const front = await answering('401 No\r\nWWW-Authenticate: Negotiate');
  expect((await wayleave(['connect', WEB_HOPS.rpch(front.text)])).stderr).toContain(
    'a login by Negotiate, which we lack',
  );
});

test("the roles of a topology reach each other without the shell's proxy", async () => {
  const proxy = await answering('403 Not this way');
  const service = await serveTcp((socket) => socket.resume().end('hello'));
  const port = await freePort();
  const topology = tempFile(
    'one.toml',
    `[roles.a]\ncommand = "connect"\nroute = "${service.text}"\nlisten = ${port}\n`,
  );
  await start(['up', topology], { env: { https_proxy: proxy.text } });
  expect(await wayleave(['connect', `127.0.0.1:${port}`])).toMatchObject({ code: 0, stdout: 'hello' });
});

describeWithPeers(['redis-server'], 'the store', () => {
  test('is reached at an IPv6 address, with a password that is percent-encoded in part', async () => {
    const port = await freePort();
    const where = ['--port', String(port), '--bind', '127.0.0.1', '::1', '--dir', tempDir()];
    new Program('redis-server', [...where, '--save', '', '--requirepass', 'p@ss:/100%']);
    await waitForPort(port);
    const store = `redis://:p%40ss%3A%2F100%@[::1]:${port}`;
    const relay = await start(['jet-relay', '--listen', 'ws://127.0.0.1:0', '--store', store]);
    expect(await relay.logged(/joined the cluster/)).toHaveProperty('level', 'info');
  });
});
