import { connectTo, echoServer, expectEcho, freePort, readAll, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { start, wayleave } from '../src/role.ts';

test("on stdio, a reply sent after stdin's end arrives and nothing else is printed", async () => {
  const service = await serveTcp(
    (socket) => void readAll(socket).then((request) => socket.end(`got ${request.length}`)),
  );
  expect(await wayleave(['connect', service.text], { input: 'hello' })).toEqual({
    code: 0,
    stdout: 'got 5',
    stderr: '',
  });
});

test('on stdio, a cut stream is a failure', async () => {
  const service = await serveTcp((socket) =>
    socket.once('data', () => socket.write('part', () => socket.resetAndDestroy())),
  );
  const { code, stderr } = await wayleave(['connect', service.text], { input: 'go' });
  expect([code, stderr]).toEqual([69, expect.stringMatching(/^wayleave connect: .*reset.*\n$/i)]);
});

test('a broken hop is named in one line, without its password', async () => {
  const port = await freePort();
  const { code, stderr } = await wayleave(['connect', `socks5://me:hunter2@127.0.0.1:${port}`, 'example.test:80']);
  expect(code).toBe(69);
  expect(stderr).toBe(
    `wayleave connect: socks5://127.0.0.1:${port}: cannot reach 127.0.0.1:${port}: connection refused; check that something listens there\n`,
  );
});

test('--socks offers a route to SOCKS clients, and --listen forwards through it', async () => {
  const socks = await start(['connect', '--socks', '0', '--route', (await start(['connect', '--socks', '0'])).url()]);
  const local = await start(['connect', socks.url(), (await echoServer()).text, '--listen', '0']);
  await expectEcho(await connectTo(local.address()), 1_000_000);
});
