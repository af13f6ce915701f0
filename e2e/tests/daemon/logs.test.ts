import { connectTo, describeWithPeers, expectEcho, freePort, Program, readUntilClosed } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { greeted, HOSTILE_NAME, SAMPLE_DAEMON, startSample } from '../../src/daemon/sample.ts';
import { privateHome, start } from '../../src/role.ts';

test('a flood of failures is counted in full, and logged in part', async () => {
  const role = await start(['connect', `127.0.0.1:${await freePort()}`, '--listen', '0', '--admin', '0']);
  const visit = () => connectTo(role.address()).then(readUntilClosed, () => {});
  await Promise.all(Array.from({ length: 200 }, visit));
  expect(await (await fetch(`${role.adminUrl}/metrics`)).text()).toContain(
    'wayleave_errors_total{code="ECONNREFUSED"} 200\n',
  );
  await role.stop();
  const logged = role.records.filter(({ code }) => code === 'ECONNREFUSED').length;
  expect(logged).toBeGreaterThanOrEqual(20);
  expect(logged).toBeLessThan(200);
});

test.each(['pause', 'destroy'] as const)('service goes on when the reader of the log does %s', async (what) => {
  // Each connection logs 200 kB, which is more than the pipe holds.
  const role = await startSample(['--service', 'x'.repeat(100_000)]);
  role.child.stderr[what]();
  for (let count = 0; count < 30; count++) await expectEcho(await greeted(role.address()), 10);
  role.child.stderr.resume();
  expect(await role.stop()).toEqual({ code: 0, signal: null });
  expect(role.records.length).toBeLessThan(20);
});

test('a bug in one connection is logged with its stack, and ends nothing', async () => {
  const daemon = new Program(process.execPath, [SAMPLE_DAEMON, '--buggy'], { env: privateHome() });
  const address = { host: '127.0.0.1', port: Number((await daemon.waitFor(/127\.0\.0\.1:(\d+)/))[1]) };
  await greeted(address);
  await daemon.waitFor(/"code":"BUG","stack":"SyntaxError/);
  await expectEcho(await greeted(address), 1000);
});

describeWithPeers(['script'], 'on a terminal', () => {
  test('the log is readable text, which a name from the network cannot drive', async () => {
    const env = {
      ...privateHome(),
      NO_COLOR: '1',
      SHELL: '/bin/sh',
      NODE: process.execPath,
      SAMPLE_DAEMON,
      WAYLEAVE_TARGET: `${HOSTILE_NAME}.`,
    };
    const terminal = new Program('script', ['-qec', 'exec "$NODE" "$SAMPLE_DAEMON"', '/dev/null'], { env });
    const [, port] = await terminal.waitFor(/^\d\d:\d\d:\d\d ready .*127\.0\.0\.1:(\d+)/m);
    await greeted({ host: '127.0.0.1', port: Number(port) });
    const [line] = await terminal.waitFor(/ serving .*(?=\r\n)/);
    expect(line).toContain(String.raw`</script>\u000a\u001b[2J\u009b.`);
    expect(line).not.toMatch(/\p{Cc}/u);
    terminal.child.stdin.write('\x03');
    expect(await terminal.exited).toBe(0);
  });
});
