import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { echoServer, eventually, run, tempDir, tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { SAMPLE_DAEMON, startSample } from '../../src/daemon/sample.ts';
import { privateHome, wayleave } from '../../src/role.ts';

const sample = (...args: string[]) => run(process.execPath, [SAMPLE_DAEMON, ...args], { env: privateHome() });

test('one ready record lists the bound addresses at any log level, and stdout has the link alone', async () => {
  const path = join(tempDir(), 'role.sock');
  const role = await startSample(['--listen', `0,unix:${path}`, '--admin', '0', '--log-level', 'error']);
  expect(await role.stop()).toEqual({ code: 0, signal: null });
  expect(role.address().port).toBeGreaterThan(0);
  expect(role.records).toMatchObject([
    {
      level: 'info',
      msg: 'ready',
      role: 'sample',
      pid: role.child.pid,
      addresses: [role.url(), `unix:${path}`],
      admin: role.adminUrl,
    },
  ]);
  expect(role.stdout).toBe(`${role.link}\n`);
});

test('the state folder keeps an identity through kill -9', async () => {
  const STATE_DIRECTORY = tempDir();
  const first = await startSample([], { STATE_DIRECTORY });
  await first.stop('SIGKILL');
  expect((await startSample(['--state', STATE_DIRECTORY])).link).toBe(first.link);
});

test('--check binds nothing and writes nothing', async () => {
  const state = tempDir();
  const result = await sample('--check', '--listen', (await echoServer()).text, '--state', state);
  expect(result).toEqual({ code: 0, stdout: '', stderr: expect.stringContaining('the options are valid') });
  expect(readdirSync(state)).toEqual([]);
});

test('--help comes from the schema, and works beside a mistake', async () => {
  const { code, stdout } = await wayleave(['connect', '--no-such-flag', '--help']);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^Usage: wayleave connect /m);
  expect(stdout).toMatch(/^ {2}--drain-timeout TIME +[^(]*\(default:\s+30s\)$/m);
  expect(stdout).toMatch(/^ {2}--via-file FILE +read --via from a file$/m);
});

test.each([
  [64, /no option --lisen; did you mean --listen/, async () => ['--lisen', '0']],
  [
    78,
    /role.toml: listen: cannot listen on ftp/,
    async () => ['--config', tempFile('role.toml', 'listen = "ftp://0"')],
  ],
  [78, /the greeting is rude/, async () => ['--check', '--greeting', 'rude']],
  [78, /needs a certificate; give --tls-cert/, async () => ['--check', '--listen', 'tls://0']],
  [71, /the address is in use/, async () => ['--listen', (await echoServer()).text]],
  [71, /cannot read .*key: .*--state DIR/, async () => ['--state', tempFile('file', '')]],
])('exit code %d comes with one line: %s', async (code, message, args) => {
  const result = await sample(...(await args()));
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringMatching(/^wayleave sample: .+\n$/) });
  expect(result.stderr).toMatch(message);
});

test('what only status and metrics need is not loaded at the start', async () => {
  const hooks = `import { writeSync } from 'node:fs';
    export const load = (url, context, next) => (writeSync(2, url + '\\n'), next(url, context));`;
  const register = `import { register } from 'node:module'; register(${JSON.stringify(tempFile('hooks.mjs', hooks))}, 'file:///');`;
  const role = await startSample(['--admin', '0'], { NODE_OPTIONS: `--import=${tempFile('register.mjs', register)}` });
  await role.logged({ msg: 'ready' });
  const loaded = () => role.records.map(({ msg }) => msg).join('\n');
  expect(loaded()).not.toMatch(/node_modules\/(msgpackr|zod|prom-client|smol-toml)\//);
  await fetch(role.adminUrl);
  await eventually(() => expect(loaded()).toMatch(/node_modules\/msgpackr\//));
});
