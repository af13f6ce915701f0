import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { finished } from 'node:stream/promises';
import { tunnelService } from '@wayleave/rpch-server';
import {
  connectTo,
  createAuthority,
  digestOf,
  echoServer,
  eventually,
  expectEcho,
  ManualClock,
} from '@wayleave/testkit';
import { noise, readAll, readBytes, serve, serveTcp, tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { start, wayleave } from '../../src/role.ts';
import { dialHop, hopTo, metric, startProxy, startServer } from '../../src/rpch/roles.ts';
import { startStack } from '../../src/rpch/stack.ts';

const SMALLEST = { window: 8192, lifetime: 131_072 };

/** A tunnel, and the socket at its far end. */
async function openTunnel(options = {}, dialOptions = {}, serverOptions = {}) {
  const service = createServer({ allowHalfOpen: true });
  const stack = await startStack(
    { service: tunnelService(await serve(service)), ...serverOptions },
    { v1: true, ...options },
  );
  const [near, [far]] = await Promise.all([stack.dialTunnel(options, dialOptions), once(service, 'connection')]);
  return { stack, near, far };
}

test.each([{}, SMALLEST, { dialect: 'v1' }])(
  'either end can speak first and half-close first, with %j',
  async (options) => {
    for (const order of [
      ['near', 'far'],
      ['far', 'near'],
    ]) {
      const tunnel = await openTunnel(options);
      const [first, second] = order.map((end) => tunnel[end]);
      first.end('hello');
      expect(String(await readAll(second))).toBe('hello');
      const reply = noise(1_000_000);
      reply.pipe(second);
      expect(await digestOf(first)).toEqual({ size: 1_000_000, digest: reply.digest() });
      await eventually(() => expect(tunnel.stack.held()).toBe(0));
      expect(tunnel.stack.log.records.filter(({ level }) => level !== 'debug')).toEqual([]);
    }
  },
);

test.each([
  ['near', 'far'],
  ['far', 'near'],
])('a break at the %s end is an error at the %s end', async (broken, other) => {
  const tunnel = await openTunnel();
  if (broken === 'far') tunnel.far.resetAndDestroy();
  else tunnel.near.destroy();
  await expect(readAll(tunnel[other])).rejects.toHaveProperty('code');
  await eventually(() => expect(tunnel.stack.held()).toBe(0));
});

test('a reader that never reads holds the sender back, and the other direction goes on', async () => {
  const { near, far } = await openTunnel(SMALLEST);
  const download = noise(200_000_000);
  download.pipe(far);
  const upload = noise(3_000_000);
  upload.pipe(near);
  expect(await digestOf(far)).toEqual({ size: 3_000_000, digest: upload.digest() });
  expect([download.readableEnded, near.readableLength < 1_000_000]).toEqual([false, true]);
});

test('a tunnel whose other end has stopped is broken, and leaves no timer', async () => {
  const [clientClock, serverClock] = [new ManualClock(), new ManualClock()];
  const { near } = await openTunnel({}, { clock: clientClock }, { clock: serverClock });
  clientClock.advance(40_000);
  await expect(readAll(near)).rejects.toMatchObject({ code: 'TIMEOUT' });
  await eventually(() => expect(clientClock.pendingTimers + serverClock.pendingTimers).toBe(0));
});

test('a target that is down, and a server that has no tunnel, are named', async () => {
  const service = createServer();
  const down = await startStack({ service: tunnelService(await serve(service)) });
  await once(service.close(), 'close');
  await expect(down.dialTunnel()).rejects.toMatchObject({ code: 'RPCH_TARGET_UNREACHABLE' });
  await expect((await startStack()).dialTunnel()).rejects.toMatchObject({ code: 'RPCH_NOT_A_TUNNEL' });
});

test('rpchs:// carries stdin and stdout, and the service learns who the client is', async () => {
  const service = await serveTcp((socket) => void readAll(socket).then((all) => socket.end(all)));
  const authority = await createAuthority();
  const { certFile, keyFile } = await authority.issue();
  const server = await startServer('--tunnel', service.text, '--send-proxy', 'v1');
  const proxy = await startProxy(
    'rpch-proxy',
    server,
    '--listen=https://127.0.0.1:0',
    `--tls-cert=${certFile}`,
    `--tls-key=${keyFile}`,
  );
  const hop = hopTo(proxy.address('https'), server).replace('rpch:', 'rpchs:');
  expect(await wayleave(['connect', hop, '--ca', authority.caFile], { input: 'hello' })).toEqual({
    code: 0,
    stdout: `PROXY TCP4 127.0.0.1 127.0.0.1 0 ${server.address().port}\r\nhello`,
    stderr: '',
  });
  await expect(dialHop(hop)).rejects.toMatchObject({ code: 'TLS_UNTRUSTED' });
});

test('SIGHUP reloads the users, and running connections go on', async () => {
  const server = await startServer('--tunnel', (await echoServer()).text);
  const users = tempFile('users', 'alice:Passw0rd');
  const proxy = await start(['rpch-proxy', '--listen', '0', '--allow', server.address().text, '--users', users]);
  const hop = hopTo(proxy.address(), server);
  const running = await dialHop(hop);

  writeFileSync(users, Buffer.from('\ufeff alice : changed \r\n', 'utf16le'));
  proxy.reload();
  await proxy.logged(/^reloaded/);
  await expect(dialHop(hop)).rejects.toMatchObject({ code: 'RPCH_AUTH_FAILED' });
  await expectEcho(await dialHop(hop.replace('Passw0rd', 'changed')), 1000);
  await expectEcho(running, 1000);
  expect(JSON.stringify(proxy.records)).not.toMatch(/Passw0rd|changed/);
});

test.each(['client', 'inbound', 'outbound', 'server'])(
  'killing the %s is an error at both ends, and frees all',
  async (victim) => {
    const service = createServer({ allowHalfOpen: true });
    const server = await startServer('--tunnel', (await serve(service)).text);
    const [inbound, outbound] = await Promise.all([
      startProxy('rpch-inproxy', server),
      startProxy('rpch-outproxy', server),
    ]);
    const hop = hopTo(inbound.address(), server, `out=${outbound.address().text}`);
    const roles = { server, inbound, outbound, client: await start(['connect', hop, '--listen', '0', '--admin', '0']) };
    const [near, [far]] = await Promise.all([connectTo(roles.client.address()), once(service, 'connection')]);
    near.write('a');
    far.write('b');
    await Promise.all([readBytes(near, 1), readBytes(far, 1)]);

    await roles[victim].stop('SIGKILL');
    // What a killed process's own socket shows is up to the kernel and the pump, not the protocol.
    const ends = { client: [far], server: [near] }[victim] ?? [near, far];
    for (const end of ends) await expect(finished(end.resume(), { writable: false })).rejects.toHaveProperty('code');
    const tables = { server: 'rpch_virtual_connections', inbound: 'rpch_in_channels', outbound: 'rpch_out_channels' };
    for (const [name, role] of Object.entries(roles).filter(([each]) => each !== victim)) {
      for (const figure of ['connections', tables[name]].filter(Boolean)) {
        await eventually(async () => expect(await metric(role, figure)).toBe(0));
      }
    }
  },
);
