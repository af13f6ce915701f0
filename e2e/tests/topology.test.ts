import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { startTopology } from '@wayleave/cli';
import { closeLater, connectTo, echoServer, eventually, expectEcho, freePort, ManualClock } from '@wayleave/testkit';
import { readAll, readBytes, serveTcp, tempDir, tempFile } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { privateHome, start, wayleave } from '../src/role.ts';

// The entrance comes first, so only its reference can put the two in order.
const TWO_ROLES = `
[paths]
socks = "\${entrance.address}"

[roles.entrance]
command = "connect"
route = ["\${proxy.url}", "\${service}"]
listen = 0

[roles.proxy]
command = "connect"
socks = "127.0.0.1:0"
handshake-timeout = "30s"
`;

const isAlive = (pid) => {
  try {
    return !readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z');
  } catch {
    return false;
  }
};

const childrenOf = (pid) => readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim().split(' ').map(Number);

describe('as a library', () => {
  async function twoRoles(options = {}, text = TWO_ROLES) {
    const env = { ...process.env, ...privateHome() };
    return closeLater(
      await startTopology(tempFile('two.toml', text), { service: await echoServer(), env, ...options }),
    );
  }

  test('roles start in the order of their references, and close leaves none', async () => {
    const topology = await twoRoles();
    expect(topology.roles.map(({ name }) => name)).toEqual(['proxy', 'entrance']);
    await expectEcho(await connectTo(topology.role('entrance').address()), 100_000);
    const pids = topology.roles.map(({ pid }) => pid);
    expect(pids.filter(isAlive)).toHaveLength(2);
    await topology.close();
    expect(pids.filter(isAlive)).toEqual([]);
  });

  test('a killed role returns on its port, each time after a longer wait', async () => {
    const clock = new ManualClock();
    const topology = await twoRoles({ clock });
    const proxy = topology.role('proxy');
    const url = proxy.url();
    for (const delayMs of [100, 200, 400]) {
      await proxy.kill();
      const before = proxy.restarts;
      clock.advance(delayMs - 1);
      expect([proxy.state, proxy.restarts]).toEqual(['restarting', before]);
      clock.advance(1);
      await proxy.ready();
    }
    expect([proxy.url(), proxy.restarts, topology.role('entrance').restarts]).toEqual([url, 3, 0]);
    await expectEcho(await connectTo(topology.role('entrance').address()), 1000);
  });

  test('a paused role holds traffic until it is resumed, and a stopped one stays down until started', async () => {
    const topology = await twoRoles();
    const proxy = topology.role('proxy');
    const client = await connectTo(topology.role('entrance').address());
    proxy.pause();
    await eventually(() => expect(readFileSync(`/proc/${proxy.pid}/stat`, 'utf8')).toContain(') T'));
    client.end('held');
    proxy.resume();
    expect(String(await readAll(client))).toBe('held');

    await proxy.stop();
    expect([proxy.state, proxy.pid]).toEqual(['stopped', undefined]);
    await proxy.start();
    await expectEcho(await connectTo(topology.role('entrance').address()), 1000);
  });

  test('secrets are kept, files are owner-only, and neither is on a command line', async () => {
    const state = tempDir();
    const text = `${TWO_ROLES.replace(/route = .*/, 'route-file = "${files.route}"')}
      [files]
      route = "socks5://me:\${secrets.pass}@127.0.0.1:1\\n\${service}"`;
    const route = join(state, 'files', 'route');
    const first = await twoRoles({ state }, text);
    const written = readFileSync(route, 'utf8');
    expect(written).toMatch(/^socks5:\/\/me:[\da-f]{32}@/);
    expect(statSync(route).mode & 0o777).toBe(0o600);
    expect(readFileSync(`/proc/${first.role('entrance').pid}/cmdline`, 'utf8')).toMatch(/\0connect\0$/);
    await first.close();
    await twoRoles({ state }, text);
    expect(readFileSync(route, 'utf8').split('\n')[0]).toBe(written.split('\n')[0]);
  });
});

describe('wayleave up', () => {
  test('--once checks each path, and exits with the verdict', async () => {
    const good = await wayleave(['up', tempFile('two.toml', TWO_ROLES), '--once']);
    expect(good).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^ok +socks +http:\/\/127.0.0.1:\d+\/ +1 MiB/),
    });
    const broken = TWO_ROLES.replace('${service}', `127.0.0.1:${await freePort()}`);
    const bad = await wayleave(['up', tempFile('two.toml', broken), '--once']);
    expect(bad).toMatchObject({ code: 69, stdout: expect.stringMatching(/^FAILED +socks/) });
    expect(bad.stderr).toMatch(/"msg":"proxy: cannot reach .*connection refused/);
  });

  test("--to puts the user's own service behind each path", async () => {
    const ssh = await serveTcp((socket) => socket.resume().end('SSH-2.0-test\r\n'));
    const { code, stdout } = await wayleave(['up', tempFile('two.toml', TWO_ROLES), '--once', '--to', ssh.text]);
    expect([code, stdout]).toEqual([0, expect.stringContaining('the service answered "SSH-2.0-test"')]);
  });

  test.each(['SIGINT', 'SIGKILL'])('%s of the supervisor ends every role', async (signal) => {
    const up = await start(['up', tempFile('two.toml', TWO_ROLES)]);
    await up.logged({ msg: 'ready' });
    expect(up.records.map(({ msg }) => msg).filter((msg) => msg.endsWith('ready'))).toEqual([
      'proxy: ready',
      'entrance: ready',
      'ready',
    ]);
    const pids = childrenOf(up.child.pid);
    expect(pids.filter(isAlive)).toHaveLength(2);
    await up.stop(signal);
    await eventually(() => expect(pids.filter(isAlive)).toEqual([]));
  });

  test('SIGTERM lets a running transfer finish', async () => {
    const up = await start(['up', tempFile('two.toml', TWO_ROLES), '--to', (await echoServer()).text]);
    const { addresses } = await up.logged({ msg: 'entrance: ready' });
    const client = await connectTo({ host: '127.0.0.1', port: Number(new URL(addresses[0]).port) });
    client.write('a');
    await readBytes(client, 1);
    const exit = up.stop();
    await up.logged({ msg: 'entrance: draining' });
    await expectEcho(client, 1_000_000);
    expect(await exit).toEqual({ code: 0, signal: null });
  });

  test.each([
    ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16 with CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
    [
      'stray spaces',
      (text) => text.replaceAll('\n', ' \n\t').replace('"connect"', '" connect "').replace('"30s"', '" 30 s"'),
    ],
  ])('a file saved as %s gives the same topology', async (_, save) => {
    expect((await wayleave(['up', tempFile('two.toml', save(TWO_ROLES)), '--once'])).code).toBe(0);
  });

  test.each([
    ['listen = 0', 'lisen = 0', /roles\.entrance: there is no option "lisen"; did you mean "listen"\?/],
    ['"30s"', '"30 secs or so"', /roles\.proxy\.handshake-timeout: .* is not a duration; write it like/],
    ['"30s"', '30s', /line \d+ \(handshake-timeout\): .*put the value in quotes/],
    ['${proxy.url}', '${proxi.url}', /roles\.entrance\.route: there is no role "proxi"; did you mean "proxy"\?/],
    ['${proxy.url}', '${proxy.link}', /roles\.entrance\.route: the role "proxy" has no link; it has: url/],
    ['"30s"', '"${proxy.port}"', /roles wait for each other: proxy → proxy/],
    ['listen = 0', 'listen = "${proxy.url}"', /roles\.entrance\.listen: cannot listen on socks5:/],
    ['command = "connect"', 'command = "conect"', /roles\.entrance\.command: .*did you mean "connect"\?/],
    ['[roles.proxy]', '[role.proxy]', /there is no section "role"; did you mean "roles"\?/],
  ])('%s written as %s names the file, the key and the fix', async (right, wrong, message) => {
    const file = tempFile(
      'two.toml',
      TWO_ROLES.replace(right, () => wrong),
    );
    const { code, stderr } = await wayleave(['up', file, '--once']);
    const lastLine = stderr.trim().split('\n').at(-1);
    expect(lastLine).toMatch(message);
    expect(lastLine).toContain(`wayleave up: ${file}`);
    expect([64, 78]).toContain(code);
  });
});
