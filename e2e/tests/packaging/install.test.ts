import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithPeers, findProgram, Program, tempDir } from '@wayleave/testkit';
import { beforeAll, expect, test, vi } from 'vitest';
import { freshClone, freshShell, readmeCommands, succeed } from '../../src/checkout.ts';
import { privateHome } from '../../src/role.ts';

vi.setConfig({ testTimeout: 600_000 });

const EVERY_PATH = /^ok +jet .*\nok +proxy .*\nok +obfs4 .*\nok +rpch .*\nok +tor .*\n/m;
const [[startCommand, , installCommand]] = readmeCommands();

async function expectInstalled(prefix) {
  const options = { cwd: tempDir(), env: privateHome() };
  expect(await succeed(join(prefix, 'bin/wayleave'), ['up', '--once'], options)).toMatch(EVERY_PATH);
  const addon = join(prefix, 'lib/node_modules/wayleave/bundle/dist/splice.node');
  expect(existsSync(addon)).toBe(process.platform === 'linux' && findProgram('cc') !== undefined);
}

describeWithPeers(['git', 'curl'], 'from a fresh clone', () => {
  let clone;
  beforeAll(async () => void (clone = await freshClone()));

  test('npm start prints an address that works, and stays up until Ctrl-C', async () => {
    const up = new Program('sh', ['-c', `exec ${startCommand}`], {
      cwd: clone,
      env: { ...freshShell(), ...privateHome() },
    });
    const [, curl] = await up.waitFor(/^Try (curl \S+)/m);
    expect(up.stdout).toMatch(EVERY_PATH);
    expect(await succeed('sh', ['-c', curl], {})).toContain('Hello');
    await up.waitFor(/"msg":"ready"/);
    process.kill(-Number(up.child.pid), 'SIGINT');
    await up.exited;
    await expect(succeed('sh', ['-c', curl], {})).rejects.toThrow('ended with 7');
  });

  test('the command installs from a git URL', async () => {
    const prefix = tempDir();
    await succeed('sh', ['-c', installCommand], { cwd: clone, env: { npm_config_prefix: prefix } });
    await expectInstalled(prefix);
  });

  test('the command installs from the tarball, and needs no clone afterwards', async () => {
    const [folder, prefix] = [tempDir(), tempDir()];
    const packed = await succeed('npm', ['pack', '--pack-destination', folder], { cwd: clone });
    rmSync(clone, { recursive: true });
    await succeed('npm', ['install', '--global', '--prefix', prefix, `./${packed.trim().split('\n').at(-1)}`], {
      cwd: folder,
    });
    await expectInstalled(prefix);
  });
});
