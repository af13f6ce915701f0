// What a container does to a process: a user that nobody has heard of, no variables, and PID 1.
import { chmodSync, cpSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { describeWithPeers, Program, run, tempDir } from '@wayleave/testkit';
import { beforeAll, describe, expect, test } from 'vitest';
import { succeed } from '../../src/checkout.ts';
import { installed } from '../../src/installed.ts';
import { privateHome } from '../../src/role.ts';

describe.skipIf(process.getuid?.() !== 0 && process.env.CI !== 'true')('as root', () => {
  describeWithPeers(['setpriv', 'unshare', 'pgrep'], 'in a container', () => {
    let folder, wayleave;
    beforeAll(async () => {
      folder = tempDir();
      chmodSync(folder, 0o777);
      cpSync((await installed()).prefix, join(folder, 'prefix'), { recursive: true, verbatimSymlinks: true });
      wayleave = [process.execPath, join(folder, 'prefix/bin/wayleave')];
    }, 300_000);

    const asStranger = (...args) => [
      ...'--reuid 54321 --regid 54321 --clear-groups env -i'.split(' '),
      `TMPDIR=${folder}`,
      ...wayleave,
      ...args,
    ];

    test.each([
      ['proxyproto', '--listen', '0', '--to', '127.0.0.1:9'],
      ['jet-relay', '--listen', 'ws://127.0.0.1:0'],
    ])('%s has no keys, and starts with no home', async (...args) => {
      const role = new Program('setpriv', asStranger(...args), { cwd: folder });
      await role.waitFor(/"msg":"ready"/);
      role.child.kill('SIGTERM');
      expect(await role.exited).toBe(0);
    });

    test.each([
      ['expose', '127.0.0.1:9', '--relay', 'ws://127.0.0.1:9'],
      ['tor-link', '--listen', '0'],
      ['up', '--once'],
    ])('%s has keys, and asks for --state', async (...args) => {
      const { code, stderr } = await run('setpriv', asStranger(...args), { cwd: folder });
      expect([code, stderr]).toEqual([64, expect.stringMatching(/no home folder.*--state DIR/)]);
    });

    test('--state is enough', async () => {
      const args = asStranger('tor-link', '--listen', '0', '--state', join(folder, 'keys'));
      expect((await new Program('setpriv', args, { cwd: folder }).waitFor(/^tor:\/\//m))[0]).toBe('tor://');
    });

    test.each(['SIGTERM', 'SIGINT'])('%s during start-up ends PID 1', async (signal) => {
      // The role waits at this pipe, before it is running.
      const config = join(tempDir(), 'role.toml');
      await succeed('mkfifo', [config], {});
      const args = ['--pid', '--fork', '--kill-child', ...wayleave, 'proxyproto', '--config', config];
      const container = new Program('unshare', args, { env: privateHome() });
      const pipe = await open(config, 'w');
      process.kill(Number(await succeed('pgrep', ['--parent', String(container.child.pid)], {})), signal);
      await pipe.writeFile('listen = "0"\nto = "127.0.0.1:9"\n');
      await pipe.close();
      // It is 0 if the role's own handler is there by the time that the signal is looked at.
      expect([0, signal === 'SIGTERM' ? 143 : 130]).toContain(await container.exited);
    });
  });
});
