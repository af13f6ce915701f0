import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { exactly } from '@wayleave/core';
import {
  closeLater,
  connectTo,
  echoServer,
  eventually,
  expectEcho,
  ManualClock,
  Program,
  readAll,
} from '@wayleave/testkit';
import { readBytes, readUntilClosed, RecordingLogger, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { closeWith, dialTcp, listen, Monitor, readMessage } from '../index.ts';

/** Takes a four-byte greeting, then forwards to an echo. */
async function greetedEcho(options = {}) {
  const [log, clock, monitor, echo] = [new RecordingLogger(), new ManualClock(), new Monitor(), await echoServer()];
  const server = await listen({ listen: ['0'], log, clock, monitor, ...options }, async (connection, session) => {
    const greeting = String(await readMessage(connection, exactly(4)));
    if (greeting === 'bug!') throw new TypeError('a bug');
    if (greeting === 'bye!') return closeWith(connection, 'refused');
    return session.forward(dialTcp, echo);
  });
  closeLater(server);
  async function open(greeting = '') {
    const before = monitor.accepted;
    const client = await connectTo(server.endpoints[0].address);
    await eventually(() => expect(monitor.accepted).toBe(before + 1));
    client.write(greeting);
    return client;
  }
  async function established() {
    const client = await open('helox');
    await readBytes(client, 1);
    return client;
  }
  return { server, log, clock, monitor, open, established };
}

test.each(['127.0.0.1:0', 'tcp://[::1]:0', 'unix:'])(
  '%s keeps the bytes that arrive with the handshake',
  async (place) => {
    const { open } = await greetedEcho({ listen: [place === 'unix:' ? `unix:${join(tempDir(), 's')}` : place] });
    expect(String(await readAll((await open()).end('helo and the rest')))).toBe(' and the rest');
  },
);

test('a silent client is closed at the deadline, and an established one is not', async () => {
  const { open, established, clock, log } = await greetedEcho();
  const [silent, busy] = [await open('he'), await established()];
  clock.advance(10_000);
  await readUntilClosed(silent);
  await expectEcho(busy, 1000);
  expect(log.records.filter(({ level }) => level === 'warn')).toMatchObject([
    { code: 'TIMEOUT', client: expect.stringMatching(/^127/) },
  ]);
});

test('a bug in the handler breaks one connection, and is logged as a bug without the client when that is hidden', async () => {
  const { open, established, log } = await greetedEcho({ hideAddresses: true });
  await expect(readAll(await open('bug!'))).rejects.toMatchObject({ code: 'ECONNRESET' });
  await expectEcho(await established(), 1000);
  expect(log.records.filter(({ level }) => level === 'error')).toMatchObject([{ code: 'BUG', client: undefined }]);
});

test('a last reply arrives although the client is still sending', async () => {
  const client = await (await greetedEcho()).open('bye!');
  expect(String(await readAll(client.end(Buffer.alloc(4_000_000))))).toBe('refused');
});

test('connections beyond the cap are refused until one closes', async () => {
  const { server, established, monitor } = await greetedEcho({ maxConnections: 1 });
  const first = await established();
  await expect(dialTcp(server.endpoints[0].address).then(readAll)).rejects.toMatchObject({ code: 'ECONNRESET' });
  expect([...monitor.errors]).toEqual([['TOO_MANY_CONNECTIONS', 1]]);
  await expectEcho(first, 10);
  await eventually(() => expect(monitor.sessions.size).toBe(0));
  await expectEcho(await established(), 10);
});

test('a full server drops its stalest handshake for a newcomer, but not a fresh one or a transfer', async () => {
  const { server, open, established, monitor, clock } = await greetedEcho({ maxConnections: 3 });
  const [running, stalest, stale] = [await established(), await open(), await open()];
  await eventually(() => expect(monitor.sessions.size).toBe(3));
  await expect(dialTcp(server.endpoints[0].address).then(readAll)).rejects.toMatchObject({ code: 'ECONNRESET' });
  clock.advance(1000);
  await expectEcho(await established(), 10);
  await expect(readAll(stalest)).rejects.toMatchObject({ code: 'ECONNRESET' });
  expect(Object.fromEntries(monitor.errors)).toEqual({ TOO_MANY_CONNECTIONS: 1, HANDSHAKE_DISPLACED: 1 });
  expect(stale.destroyed).toBe(false);
  await expectEcho(running, 10);
});

test('a drain cuts handshakes, lets transfers finish, and breaks what outlasts it', async () => {
  const { server, open, established, clock } = await greetedEcho();
  const [shaking, finishing, lingering] = [await open(), await established(), await established()];
  const closed = server.close({ drainMs: 5000 });
  await readUntilClosed(shaking);
  await expectEcho(finishing, 100_000);
  clock.advance(5000);
  await expect(readAll(lingering)).rejects.toMatchObject({ code: 'ECONNRESET' });
  await closed;
});

test("a killed process's Unix socket is replaced, and a live one's is not", async () => {
  const path = join(tempDir(), 's');
  const owner = new Program(process.execPath, [
    '-e',
    'net.createServer(s => s.on("error", Boolean)).listen(process.argv[1], () => console.log("up"))',
    path,
  ]);
  await owner.waitFor(/up/);
  await expect(listen({ listen: [`unix:${path}`] }, () => {})).rejects.toMatchObject({ code: 'EADDRINUSE' });
  await owner.kill();
  closeLater(await listen({ listen: [`unix:${path}`] }, (connection) => void connection.end('new')));
  expect(String((await once(await connectTo({ path }), 'data'))[0])).toBe('new');
});

test.each([
  [{ listen: ['0.0.0.0:0'], loopbackOnly: 'add a key' }, 'OPEN_LISTENER'],
  [{ listen: ['[::]:0'], loopbackOnly: 'add a key' }, 'OPEN_LISTENER'],
  [{ listen: ['tls://127.0.0.1:0'] }, 'TLS_NO_CERTIFICATE'],
  [{ listen: ['tls://127.0.0.1:0'], tls: { cert: 'x', key: 'y' } }, 'TLS_BAD_CREDENTIALS'],
  [{ listen: ['ftp://127.0.0.1:0'] }, 'BAD_ENDPOINT'],
  [{ listen: ['127.0.0.1:70000'] }, 'BAD_ADDRESS'],
])('%j is refused with %s', async (options, code) => {
  await expect(listen(options, () => {})).rejects.toMatchObject({ code, hint: expect.any(String) });
});

test.runIf(process.platform === 'linux')('an accepted socket has keep-alive, which it inherits', async () => {
  const server = closeLater(await listen({ listen: ['0'] }, (connection) => void connection.write('x')));
  const { address } = server.endpoints[0];
  await readBytes(await connectTo(address), 1);
  // In /proc/net/tcp, state 01 is an open connection, and timer 02 is its keep-alive.
  const port = address.port.toString(16).toUpperCase().padStart(4, '0');
  const line = new RegExp(`: 0100007F:${port} \\S+ 01 \\S+ 02:`);
  await eventually(() => expect(readFileSync('/proc/net/tcp', 'utf8')).toMatch(line), 10_000);
});
