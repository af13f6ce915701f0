import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithPeers, findProgram, tempDir } from '@wayleave/testkit';
import { beforeAll, expect, test, vi } from 'vitest';
import { freshClone, freshShell, readmeCommands, succeed } from '../../src/checkout.ts';
import { privateHome } from '../../src/role.ts';
import { Terminal } from '../../src/terminal.ts';

vi.setConfig({ testTimeout: 600_000 });

const EVERY_PATH = /^ok +jet .*\nok +proxy .*\nok +obfs4 .*\nok +rpch .*\nok +tor .*\n/m;
const [[startCommand, , installCommand]] = readmeCommands();

async function expectInstalled(prefix) {
  const options = { cwd: tempDir(), env: privateHome() };
  expect(await succeed(join(prefix, 'bin/wayleave'), ['up', '--once'], options)).toMatch(EVERY_PATH);
  const addon = join(prefix, 'lib/node_modules/wayleave/bundle/dist/splice.node');
  expect(existsSync(addon)).toBe(process.platform === 'linux' && findProgram('cc') !== undefined);
}

describeWithPeers(['git', 'curl', 'script'], 'from a fresh clone', () => {
  let clone;
  beforeAll(async () => void (clone = await freshClone()));

  test('npm start shows progress, then a calm screen with an address that works until Ctrl-C', async () => {
    const up = new Terminal(['sh', '-c', `exec ${startCommand}`], { cwd: clone, env: freshShell() });
    const [, curl] = await up.waitFor(/^Try (curl \S+)/m);
    expect(up.stdout).toMatch(/wayleave: installing.*wayleave: building/s);
    expect(up.screen).toMatch(EVERY_PATH);
    expect(await succeed('sh', ['-c', curl], {})).toContain('Hello');
    await up.waitFor(/\d ready/);
    await up.interrupt();
    await expect(succeed('sh', ['-c', curl], {})).rejects.toThrow('ended with 7');
    expect(up.screen).not.toMatch(/warning|error/);
    expect(up.screen.split('\n').length).toBeLessThan(24);
  });

  test('npm start then needs neither the registry nor its cache, even for a changed source', async () => {
    const main = join(clone, 'packages/cli/src/main.ts');
    const source = readFileSync(main, 'utf8');
    writeFileSync(main, `${source}\nconsole.log('compiled anew');\n`);
    const env = { npm_config_offline: 'true', npm_config_cache: tempDir() };
    const output = await succeed('npm', ['start', '--', '--version'], { cwd: clone, env });
    writeFileSync(main, source);
    expect(output).toMatch(/^compiled anew\n\d+\.\d+/m);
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
