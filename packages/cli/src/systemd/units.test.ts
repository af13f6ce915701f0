import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithPeers, run, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { loadAllCommands, loadCommand } from '../commands/index.ts';
import { WAYLEAVE_BIN } from '../installation.ts';
import { serviceUnit } from './service-unit.ts';
import { socketUnit } from './socket-unit.ts';

const roles = (await loadAllCommands()).filter(({ isDaemon }) => isDaemon);
const connect = await loadCommand('connect');
const PROGRAM = [process.execPath, WAYLEAVE_BIN];

function save(units: Record<string, string>) {
  const folder = tempDir();
  for (const [name, text] of Object.entries(units)) writeFileSync(join(folder, name), text);
  return Object.keys(units).map((name) => join(folder, name));
}

const verify = (paths: string[]) => run('systemd-analyze', ['verify', '--recursive-errors=no', ...paths]);
const PASSED = { code: 0, stdout: '', stderr: '' };

describeWithPeers(['systemd-analyze'], 'systemd-analyze', () => {
  test.each(roles)('verifies the units of $name, and scores 2.0 or better', async (role) => {
    const schemes = Object.values(role.options).flatMap(({ spec }) => spec.schemes ?? []);
    const addresses = schemes.map((scheme, index) => `${scheme}://[::]:${443 + index}`);
    const paths = save({
      'wayleave-a.service': serviceUnit(role, 'a', PROGRAM),
      ...(addresses.length > 0 && { 'wayleave-a.socket': socketUnit(role, 'a', addresses) }),
    });
    expect(await verify(paths)).toEqual(PASSED);
    const { stdout } = await run('systemd-analyze', ['security', '--offline=true', paths[0]!]);
    expect(Number(/Overall exposure level for \S+ ([\d.]+)/.exec(stdout)?.[1])).toBeLessThanOrEqual(2);
  });

  test('would notice a misspelt key', async () => {
    const unit = serviceUnit(connect, 'a', PROGRAM).replace('WatchdogSec', 'WatchdogSecs');
    expect(await verify(save({ 'wayleave-a.service': unit }))).not.toEqual(PASSED);
  });

  test('finds a program whose path needs quoting', async () => {
    const folder = join(tempDir(), 'my 100%h $HOME');
    mkdirSync(folder);
    symlinkSync(process.execPath, join(folder, 'node'));
    const unit = serviceUnit(connect, 'a', [join(folder, 'node'), '/opt/a "b" $c/wayleave.js']);
    expect(unit).toContain(String.raw`/my 100%%h $HOME/node" "/opt/a \"b\" $$c/wayleave.js" connect `);
    expect(await verify(save({ 'wayleave-a.service': unit }))).toEqual(PASSED);
  });
});

test('a socket unit names schemes only when it was given some', () => {
  expect(socketUnit(connect, 'a', ['2222', 'unix:/run/a%'])).toContain(
    'ListenStream=127.0.0.1:2222\nListenStream=/run/a%%\nBacklog',
  );
  expect(socketUnit(connect, 'a', ['2222', 'socks5://1080'])).toContain('\nFileDescriptorName=tcp,socks5\n');
});

test.each(['0', 'localhost:80', 'unix:relative', 'fd:3', 'ws://80'])('a socket unit cannot listen on %s', (address) => {
  expect(() => socketUnit(connect, 'a', [address])).toThrow(expect.objectContaining({ code: 'BAD_ENDPOINT' }));
});
