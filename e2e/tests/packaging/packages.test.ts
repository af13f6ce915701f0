import { lstatSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:http';
import { WAYLEAVE_BIN } from '@wayleave/cli';
import { Program, serve, tempDir } from '@wayleave/testkit';
import { publint } from 'publint';
import { beforeAll, expect, test } from 'vitest';
import { CHECKOUT, codeBlocks, freshShell, succeed } from '../../src/checkout.ts';
import { privateHome } from '../../src/role.ts';

const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
const folderOf = (name) => join(CHECKOUT, 'packages', name);

function withDependencies(name) {
  const ours = Object.keys(manifestOf(folderOf(name)).dependencies ?? {}).filter((each) =>
    each.startsWith('@wayleave/'),
  );
  return [...new Set([name, ...ours.flatMap((each) => withDependencies(each.replace('@wayleave/', '')))])];
}

let tarballs;
const tarballOf = (name) => join(tarballs, `wayleave-${name}-${manifestOf(folderOf(name)).version}.tgz`);

beforeAll(async () => {
  tarballs = tempDir();
  const pack = ['--recursive', '--filter', './packages/*', 'pack', '--pack-destination', tarballs];
  await succeed('npx', ['--yes', manifestOf(CHECKOUT).packageManager, ...pack], { cwd: CHECKOUT });
});

async function projectWith(name) {
  const cwd = tempDir();
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  await succeed('npm', ['install', ...withDependencies(name).map(tarballOf)], { cwd });
  return cwd;
}

test('proxyproto installs little, and its command is whole all the same', async () => {
  const cwd = await projectWith('proxyproto');
  const modules = join(cwd, 'node_modules');
  const installed = (await succeed('npm', ['ls', '--all', '--parseable'], { cwd })).trim().split('\n').slice(1);
  const sizes = readdirSync(modules, { recursive: true }).map((file) => lstatSync(join(modules, file)).size);
  expect(installed.length).toBeLessThanOrEqual(16);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(5_000_000);

  // Between them, these load each part that is bundled: config files, workers, UDP, metrics and the control socket.
  const web = await serve(createServer((_, response) => response.end('forwarded')));
  writeFileSync(join(cwd, 'role.toml'), `to = "127.0.0.1:${web.port}"\nadmin = "127.0.0.1:0"\nlisten = "127.0.0.1:0"`);
  for (const more of [
    ['--workers', '2'],
    ['--listen', '127.0.0.1:0,udp://127.0.0.1:0'],
  ]) {
    const env = { ...freshShell(), ...privateHome() };
    const role = new Program(join(modules, '.bin/wayleave-proxyproto'), ['--config', 'role.toml', ...more], {
      cwd,
      env,
    });
    const [line] = await role.waitFor(/.*"msg":"ready".*/);
    const { addresses, admin } = JSON.parse(line);
    expect(await (await fetch(addresses[0].replace('tcp:', 'http:'))).text()).toBe('forwarded');
    expect(await (await fetch(`${admin}/metrics`)).text()).toContain('wayleave_connections_total 1');
    expect(await succeed(process.execPath, [WAYLEAVE_BIN, 'status'], { env })).toContain('proxyproto');
  }

  const importing = "console.log((await import('@wayleave/proxyproto/command')).command.name)";
  expect(await succeed(process.execPath, ['--input-type=module', '-e', importing], { cwd })).toBe('proxyproto\n');
});

test.each(readdirSync(join(CHECKOUT, 'packages')))(
  '%s packs cleanly, and its README example runs in a scratch project',
  async (name) => {
    const { messages } = await publint({
      pack: { tarball: new Uint8Array(readFileSync(tarballOf(name))).buffer },
      level: 'warning',
    });
    expect(messages).toEqual([]);

    const cwd = await projectWith(name);
    writeFileSync(join(cwd, 'example.ts'), codeBlocks(join(folderOf(name), 'README.md'), '[jt]s')[0]);

    // Every entry has types, and they stand without the workspace.
    const { exports, bin = {} } = manifestOf(folderOf(name));
    const entries = Object.keys(exports).map(
      (entry, index) => `export * as entry${index} from '@wayleave/${name}${entry.slice(1)}';`,
    );
    writeFileSync(join(cwd, 'types.ts'), entries.join('\n'));
    const strictly = [
      '--strict',
      '--module',
      'nodenext',
      '--types',
      'node',
      '--typeRoots',
      join(CHECKOUT, 'node_modules/@types'),
    ];
    await succeed(join(CHECKOUT, 'node_modules/.bin/tsc'), [...strictly, 'types.ts', 'example.ts'], { cwd });
    expect(await succeed(process.execPath, ['example.js'], { cwd, env: privateHome() })).toMatch(/\S/);

    for (const program of Object.keys(bin)) {
      expect(await succeed(join(cwd, 'node_modules/.bin', program), ['--help'], { cwd })).toContain('Usage: wayleave');
    }
  },
);
