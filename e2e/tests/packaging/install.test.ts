import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithPeers, findProgram, tempDir } from '@wayleave/testkit';
import { beforeAll, expect, test } from 'vitest';
import { freshClone, succeed } from '../../src/checkout.ts';
import { privateHome } from '../../src/role.ts';

const BUILD_TIMEOUT_MS = 600_000;

async function install(source) {
  const prefix = tempDir();
  await succeed('npm', ['install', '--global', '--prefix', prefix, source], { cwd: tempDir() });
  return prefix;
}

async function expectWorking(prefix) {
  const verdicts = await succeed(join(prefix, 'bin/wayleave'), ['up', '--once'], {
    cwd: tempDir(),
    env: privateHome(),
  });
  expect(verdicts).toMatch(/^(ok .*\n)+$/);
  const addon = join(prefix, 'lib/node_modules/wayleave/bundle/dist/splice.node');
  expect(existsSync(addon)).toBe(process.platform === 'linux' && findProgram('cc') !== undefined);
}

describeWithPeers(['git'], 'outside the checkout', () => {
  let clone;
  beforeAll(async () => void (clone = await freshClone()));

  test('the command installs from a git URL', { timeout: BUILD_TIMEOUT_MS }, async () => {
    await expectWorking(await install(`git+file://${clone}`));
  });

  test(
    'the command installs from the tarball, and needs no clone afterwards',
    { timeout: BUILD_TIMEOUT_MS },
    async () => {
      const destination = tempDir();
      const tarball = (await succeed('npm', ['pack', '--pack-destination', destination], { cwd: clone }))
        .trim()
        .split('\n')
        .at(-1);
      rmSync(clone, { recursive: true });
      await expectWorking(await install(join(destination, tarball)));
    },
  );
});
