import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { WAYLEAVE_BIN } from '@wayleave/cli';
import { connectTo, echoServer, expectEcho, Program, run, tempDir } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { managedClient, managedServer, WAYLEAVE_PT } from '../../src/pt/programs.ts';
import { start, wayleave } from '../../src/role.ts';

const variables = (values: Record<string, string | undefined>) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [`TOR_PT_${name}`, value]));

const CLIENT = { MANAGED_TRANSPORT_VER: '2', CLIENT_TRANSPORTS: 'obfs4' };
const SERVER = {
  MANAGED_TRANSPORT_VER: '2',
  SERVER_TRANSPORTS: 'obfs4',
  SERVER_BINDADDR: 'obfs4-127.0.0.1:0',
  ORPORT: '127.0.0.1:1',
};

/** Runs until it has started, since its stdin is closed. Ports and certs are blanked. */
async function session(values: Record<string, string | undefined>, flags: string[] = [], cwd = tempDir()) {
  const env = variables({ EXIT_ON_STDIN_CLOSE: '1', ...values });
  const { code, stdout, stderr } = await wayleave(['pt', ...flags], { env, cwd });
  const lines = (text: string) =>
    text
      .replace(/:\d{4,5}\b/g, ':PORT')
      .replace(/cert=[\w+/]{70}/, 'cert=CERT')
      .match(/^[A-Z].*/gm) ?? [];
  return { code, stdout: lines(stdout), stderr: lines(stderr) };
}

const STATUS = expect.stringMatching(/^STATUS TYPE=version IMPLEMENTATION=wayleave VERSION=[\d.]+$/);

test("a client's session is that of the IPC text, and unknown transports are passed over", async () => {
  const values = {
    MANAGED_TRANSPORT_VER: '1,1a,2',
    CLIENT_TRANSPORTS: 'obfs3,obfs4,meek_lite',
    PROXY: 'socks5://127.0.0.1:1',
  };
  expect(await session(values)).toEqual({
    code: 0,
    stdout: [
      'VERSION 2',
      'PROXY DONE',
      'CMETHOD obfs4 socks5 127.0.0.1:PORT',
      'CMETHOD meek_lite socks5 127.0.0.1:PORT',
      'CMETHODS DONE',
    ],
    stderr: [],
  });
});

test.for(['1', '2'])('in version %s a transport that fails leaves the others working', async (version) => {
  const [cwd, failure] = [tempDir(), 'SMETHOD-ERROR meek url is not an http:// or https:// URL'];
  const values = {
    ...SERVER,
    MANAGED_TRANSPORT_VER: version,
    SERVER_TRANSPORTS: 'meek,obfs4',
    SERVER_BINDADDR: 'meek-127.0.0.1:0,obfs4-127.0.0.1:0',
    SERVER_TRANSPORT_OPTIONS: 'meek:url=nonsense;obfs4:iat-mode=1',
    EXTENDED_SERVER_PORT: '',
  };
  const rest = ['SMETHOD obfs4 127.0.0.1:PORT ARGS:cert=CERT,iat-mode=1', 'SMETHODS DONE'];
  expect(await session(values, [], cwd)).toEqual(
    version === '1'
      ? { code: 0, stdout: ['VERSION 1', STATUS, failure, ...rest], stderr: [] }
      : { code: 0, stdout: ['VERSION 2', ...rest], stderr: [failure] },
  );
  expect(existsSync(join(cwd, 'obfs4_state.json'))).toBe(true);
});

test('a listener that cannot be bound is a CMETHOD-ERROR', async () => {
  const { stdout, stderr } = await session(CLIENT, ['-proxylistenaddr', (await echoServer()).text]);
  expect([stdout, stderr]).toEqual([
    ['VERSION 2', 'CMETHODS DONE'],
    [expect.stringMatching(/^CMETHOD-ERROR obfs4 .*in use/)],
  ]);
});

test.for([
  [{ ...CLIENT, MANAGED_TRANSPORT_VER: '3,1a' }, 78, /^VERSION-ERROR no-version$/],
  [{ CLIENT_TRANSPORTS: 'obfs4' }, 64, /^ENV-ERROR TOR_PT_MANAGED_TRANSPORT_VER is missing/],
  [{ MANAGED_TRANSPORT_VER: '2' }, 64, /^ENV-ERROR TOR_PT_CLIENT_TRANSPORTS is missing/],
  [{ ...CLIENT, PROXY: 'ftp://me:hunter2@127.0.0.1:1' }, 69, /^PROXY-ERROR TOR_PT_PROXY: (?!.*hunter2)/],
  [{ ...SERVER, ORPORT: undefined }, 64, /^ENV-ERROR TOR_PT_ORPORT is missing/],
  [{ ...SERVER, EXTENDED_SERVER_PORT: '127.0.0.1:1' }, 64, /^ENV-ERROR TOR_PT_AUTH_COOKIE_FILE is missing/],
  [
    { ...SERVER, SERVER_BINDADDR: 'obfs4-localhost:0' },
    64,
    /^ENV-ERROR TOR_PT_SERVER_BINDADDR: .* is not NAME-IP:PORT/,
  ],
  [{ ...SERVER, SERVER_TRANSPORT_OPTIONS: 'obfs4' }, 64, /^ENV-ERROR TOR_PT_SERVER_TRANSPORT_OPTIONS: argument 1/],
] as const)('%j exits with %i', async ([values, code, line]) => {
  const result = await session(values);
  expect([result.code, result.stderr]).toEqual([code, [expect.stringMatching(line)]]);
  expect(result.stdout.filter((each) => each !== 'VERSION 2')).toEqual([]);
});

test('in version 1 a fatal error goes to stdout, after the version', async () => {
  expect(await session({ ...CLIENT, MANAGED_TRANSPORT_VER: '1', PROXY: 'nonsense' })).toEqual({
    code: 69,
    stdout: ['VERSION 1', STATUS, expect.stringMatching(/^PROXY-ERROR /)],
    stderr: [],
  });
});

test('flags win over variables, with one dash or two', async () => {
  const state = join(tempDir(), 'new');
  const wrong = Object.fromEntries(
    [...Object.keys(SERVER), 'SERVER_TRANSPORT_OPTIONS', 'STATE_LOCATION'].map((name) => [name, '/?']),
  );
  const flags = `managed -ptversion 2.1 --transports=obfs4 -bindaddr obfs4-127.0.0.1:0 -orport=127.0.0.1:1 -state ${state}
    -options obfs4:iat-mode=2 -exit-on-stdin-close -enableLogging -logLevel ERROR -unsafeLogging -obfs4-distBias`;
  expect(await session({ ...wrong, EXIT_ON_STDIN_CLOSE: '0' }, flags.split(/\s+/))).toEqual({
    code: 0,
    stdout: ['VERSION 2.1', 'SMETHOD obfs4 127.0.0.1:PORT ARGS:cert=CERT,iat-mode=2', 'SMETHODS DONE'],
    stderr: [],
  });
  expect(existsSync(join(state, 'obfs4_state.json'))).toBe(true);
});

test('in version 1 a bad argument is named in a LOG line', async () => {
  const messages = [];
  const client = await managedClient(WAYLEAVE_PT, 'obfs4', {
    versions: ['1'],
    onMessage: (message) => messages.push(message),
  });
  await expect(client.dial('obfs4 127.0.0.1:1 iat-mode=0')).rejects.toThrow(/general failure/);
  await client.close();
  expect(messages.at(-1).fields).toEqual({ SEVERITY: 'warning', MESSAGE: expect.stringMatching(/^cert is missing/) });
});

test("a shell's HTTPS_PROXY is not used under a parent", async () => {
  const bridge = await managedServer(WAYLEAVE_PT, 'obfs4', await echoServer());
  const client = await managedClient(WAYLEAVE_PT, 'obfs4', {
    env: { ...process.env, HTTPS_PROXY: 'http://127.0.0.1:1' },
  });
  await expectEcho(await client.dial(bridge), 1000);
});

test('the thin bins run', async () => {
  for (const side of ['client', 'server']) {
    const bin = join(WAYLEAVE_BIN, `../../../pt-${side}/bin/wayleave-pt-${side}.js`);
    expect(await run(process.execPath, [bin, '-version'])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^wayleave-\d/),
    });
  }
});

describe('shutdown', () => {
  test('a closed stdin means nothing unless the parent said so, and SIGTERM lets a transfer finish', async () => {
    const echo = await echoServer();
    const server = await start(['pt-server'], {
      env: variables({ ...SERVER, ORPORT: echo.text, STATE_LOCATION: tempDir() }),
    });
    server.child.stdin.end();
    const client = await start(['pt-client', '--bridge', server.link, '-transparent']);
    const socket = await connectTo(client.address());
    socket.write('x');
    await once(socket, 'data');
    socket.pause();
    const exits = [server.stop(), client.stop()];
    await Promise.all([server.logged({ reason: 'SIGTERM' }), client.logged({ reason: 'SIGTERM' })]);
    await expectEcho(socket, 1_000_000);
    expect((await Promise.all(exits)).map(({ code }) => code)).toEqual([0, 0]);
  });

  test("with no transport to run it stays, until its parent's death", async () => {
    const env = variables({ ...CLIENT, CLIENT_TRANSPORTS: 'obfs3' });
    const parent = new Program('sh', ['-c', '"$@" & wait', 'sh', ...WAYLEAVE_PT], { env });
    await parent.waitFor(/"ready"/);
    parent.child.kill('SIGKILL');
    // The pipes close only when the orphan has exited too.
    await parent.exited;
    expect([parent.stdout, parent.stderr]).toEqual([
      'VERSION 2\nCMETHODS DONE\n',
      expect.stringContaining('"draining"'),
    ]);
  });
});
