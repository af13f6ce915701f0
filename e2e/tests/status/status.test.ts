import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { WAYLEAVE_BIN } from '@wayleave/cli';
import {
  connectTo,
  describeWithPeers,
  echoServer,
  eventually,
  expectEcho,
  Program,
  readAll,
  run,
  tempDir,
  tempFile,
} from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { greeted, HOSTILE_NAME, SAMPLE_DAEMON, startSample } from '../../src/daemon/sample.ts';
import { installed } from '../../src/installed.ts';
import { start, wayleave } from '../../src/role.ts';
import { Terminal } from '../../src/terminal.ts';

/** A runtime folder with no role in it but the test's own. */
function machine() {
  const env = { XDG_RUNTIME_DIR: tempDir() };
  const folder = join(env.XDG_RUNTIME_DIR, 'wayleave');
  const command = ['status', '--folder', folder, '--timeout', '1m'];
  const status = (...args: string[]) => wayleave([...command, ...args], { env: { COLUMNS: '200' } });
  const roles = async (...args: string[]) => JSON.parse((await status('--json', ...args)).stdout).roles;
  return { env, folder, command, status, roles };
}

test('it lists connections and errors without a secret, and closes one connection', async () => {
  const { env, status, roles } = machine();
  const service = await echoServer();
  const proxy = await start(['connect', '--socks', '0']);
  const hop = `socks5://me:hunter2@${proxy.address().text}`;
  const role = await start(['connect', hop, service.text, '--listen', '0'], { env });
  const [small, large] = [await connectTo(role.address()), await connectTo(role.address())];
  await expectEcho(small, 10, { halfClose: false });
  await expectEcho(large, 5000, { halfClose: false });

  const [report] = await roles();
  expect(report).toMatchObject({
    name: 'connect',
    pid: role.child.pid,
    state: 'ready',
    addresses: [role.url()],
    targets: [proxy.url(), service.text],
    open: 2,
    received: 5010,
    rates: { accepted: 0, received: 0, sent: 0 },
    connections: [{ client: `127.0.0.1:${large.localPort}`, received: 5000, sent: 5000 }, { received: 10 }],
  });
  expect(JSON.stringify(report)).not.toContain('hunter2');

  const [{ id }, kept] = report.connections;
  const end = readAll(large).catch((error) => error.code);
  expect(await status(`--close=${id}`)).toEqual({ code: 0, stdout: '', stderr: '' });
  expect(await end).toBe('ECONNRESET');
  await role.logged({ code: 'CLOSED_BY_OPERATOR', connection: id });
  expect(await status(`--close=${id}`)).toMatchObject({
    code: 64,
    stderr: expect.stringContaining('no role has a connection'),
  });

  const lines = (await status()).stdout
    .split('\n')
    .map((line) => line.replace(/\d+s /, 'AGE ').split(/ {2,}/).join('|'));
  expect(lines).toEqual([
    'ROLE|PID|STATE|UP|OPEN|TOTAL|NEW/S|IN|OUT|ERRORS|LISTENING',
    `connect|${role.child.pid}|ready|AGE|1|2|0|0 B/s|0 B/s|1|${role.url()}`,
    '',
    'ROLE|CONNECTION|CLIENT|AGE|IN|OUT|DETAILS',
    `connect|${kept.id}|127.0.0.1:${small.localPort}|AGE|10 B|10 B`,
    '',
    'ROLE|ERROR|COUNT',
    'connect|CLOSED_BY_OPERATOR|1',
    '',
  ]);
  await expectEcho(small, 1000);
});

test('--watch shows rates as traffic flows, and ends when its reader leaves', async () => {
  const { env, command } = machine();
  const client = await greeted((await startSample([], env)).address());
  const watch = new Program(process.execPath, [WAYLEAVE_BIN, ...command, '--watch', '--json', '--interval', '0.3']);
  await watch.waitFor(/^\{.*"rates":\{"accepted":0,"received":0,"sent":0\}.*\}\n/);
  await expectEcho(client, 1_000_000);
  await watch.waitFor(/"rates":\{"accepted":0,"received":[1-9]/);
  watch.child.stdout.destroy();
  expect(await watch.exited).toBe(0);
});

test('a stopped process is marked, and the socket of a killed one is cleared away', async () => {
  const { env, folder, status, roles } = machine();
  const [stopped, killed] = await Promise.all([startSample([], env), startSample([], env)]);
  stopped.pause();
  await killed.stop('SIGKILL');
  expect(await roles('--timeout', '200ms')).toMatchObject([{ pid: stopped.child.pid, state: 'not answering' }]);
  expect(readdirSync(folder)).toEqual([`${stopped.child.pid}.sock`]);
  await stopped.stop();
  expect(readdirSync(folder)).toEqual([]);
  expect(await status('sample')).toMatchObject({ code: 69, stdout: expect.stringMatching(/^No such role is running/) });
});

test('a name from the network cannot drive the terminal', async () => {
  const { env, status } = machine();
  await greeted((await startSample(['--service', `${HOSTILE_NAME}.`, '--supervises'], env)).address());
  const [text, json] = await Promise.all([status(), status('--json')]);
  expect(text.stdout).toContain(String.raw`</script>\u000a\u001b[2J\u009b.`);
  expect(JSON.parse(json.stdout).roles[0].connections[0].details).toEqual({ service: `${HOSTILE_NAME}.` });
  expect((text.stdout + json.stdout).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
});

test("a topology's roles go by their names, through a restart", async () => {
  const { env, roles, status } = machine();
  const file = `[roles.exit]\ncommand = "connect"\nsocks = 0\n[roles.door]\ncommand = "connect"\nsocks = 0\nroute = "\${exit.url}"`;
  const up = await start(['up', tempFile('pair.toml', file)], { env });
  const [own, exit, door] = await roles();
  expect([own, exit, door]).toMatchObject([
    { name: 'up', pid: up.child.pid },
    { name: 'exit', command: 'connect', supervisor: up.child.pid, state: 'ready', restarts: 0, uses: [] },
    { name: 'door', uses: ['exit'], targets: exit.addresses },
  ]);
  process.kill(door.pid, 'SIGKILL');
  await eventually(async () => {
    expect((await status('door')).stdout).toMatch(/^ROLE .*\ndoor \(connect\) +\d+ +ready, 1 restart .*\n$/);
  });
});

describeWithPeers(['script'], 'on a terminal', () => {
  test('the units of one command are told apart, and each can be chosen', async () => {
    const { bin } = await installed();
    const folders = ['sample@web', 'sample-ssh'].map((name) => join(tempDir(), 'wayleave', name));
    for (const folder of folders) mkdirSync(folder, { recursive: true, mode: 0o700 });
    const [web, ssh] = await Promise.all(folders.map((RUNTIME_DIRECTORY) => startSample([], { RUNTIME_DIRECTORY })));
    await greeted(web.address());
    const command = ['status', '--timeout', '1m', ...folders.flatMap((folder) => ['--folder', folder])];

    const terminal = new Terminal([bin, ...command]);
    await terminal.exited;
    expect(terminal.screen).toMatch(new RegExp(`^sample@web +${web.child.pid} +ready`, 'm'));
    expect(terminal.screen).toMatch(new RegExp(`^sample-ssh +sample +${ssh.url()}`, 'm'));
    expect(terminal.screen.split('\n').filter((line) => line.length > 80)).toEqual([]);

    const chosen = async (word: string) =>
      JSON.parse((await run(bin, [...command, '--json', word])).stdout).roles.map(({ name }) => name);
    expect(await Promise.all(['wayleave-sample@web.service', 'ssh'].map(chosen))).toEqual([
      ['sample@web'],
      ['sample-ssh'],
    ]);
    expect((await run(bin, [...command, 'ftp'])).stdout).toMatch(/Name one of these: .*sample@web/);
  });
});

test('a role with no folder to write to still serves, and says what is lost', async () => {
  const role = await startSample([], { XDG_RUNTIME_DIR: tempFile('file', ''), TMPDIR: tempFile('file', '') });
  expect((await role.logged({ code: 'NO_CONTROL_SOCKET' })).msg).toMatch(
    /will not see this role .*; set XDG_RUNTIME_DIR/,
  );
  await expectEcho(await greeted(role.address()), 1000);
});

describeWithPeers(['unshare', 'mount'], 'with a /run of its own', () => {
  test("plain status finds the user's roles, those without a runtime folder and those of units", async () => {
    const script = `mount -t tmpfs none /run && mkdir -p /run/wayleave/unit && mkfifo /run/links || exit
      exec 3<>/run/links
      "$NODE" "$SAMPLE_DAEMON" | cat >&3 &
      XDG_RUNTIME_DIR= "$NODE" "$SAMPLE_DAEMON" | cat >&3 &
      RUNTIME_DIRECTORY=/run/wayleave/unit "$NODE" "$SAMPLE_DAEMON" | cat >&3 &
      for each in 1 2 3; do read -r link <&3; done
      ls /run/wayleave/unit "$TMPDIR/wayleave-0" "$XDG_RUNTIME_DIR/wayleave"
      "$NODE" "$WAYLEAVE_BIN" status
      kill $(jobs -p); wait`;
    const folders = { XDG_RUNTIME_DIR: tempDir(), XDG_STATE_HOME: tempDir(), TMPDIR: tempDir() };
    const env = { ...folders, NODE: process.execPath, SAMPLE_DAEMON, WAYLEAVE_BIN, WAYLEAVE_TIMEOUT: '1m' };
    const { stdout } = await run('unshare', ['--map-root-user', '--mount', 'bash', '-c', script], { env });
    const pids = (pattern: RegExp) => new Set([...stdout.matchAll(pattern)].map(([, pid]) => pid));
    expect(pids(/:\n(\d+)\.sock/g).size).toBe(3);
    expect(pids(/^(?:sample|unit) +(\d+) +ready/gm)).toEqual(pids(/:\n(\d+)\.sock/g));
  });
});
