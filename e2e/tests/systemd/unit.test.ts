import { WAYLEAVE_BIN } from '@wayleave/cli';
import { expect, test } from 'vitest';
import { wayleave } from '../../src/role.ts';

test('a unit runs this installation, under the name of its instance', async () => {
  const { code, stdout } = await wayleave(['unit', 'connect', '--instance', 'ssh']);
  expect(code).toBe(0);
  expect(stdout.replaceAll('"', '').split('\n')).toEqual(
    expect.arrayContaining([
      `ExecStart=${process.execPath} ${WAYLEAVE_BIN} connect --config /etc/wayleave/connect-ssh.toml`,
      'Type=notify',
      'WatchdogSec=60',
      'ExecReload=kill -HUP $MAINPID',
      'DynamicUser=yes',
      'StateDirectory=wayleave/connect-ssh',
      'RuntimeDirectory=wayleave/connect-ssh',
      'LoadCredential=route:wayleave-connect-ssh.route',
      'LoadCredential=tls-key:wayleave-connect-ssh.tls-key',
      'StandardOutput=null',
    ]),
  );
});

test('--socket prints the socket unit', async () => {
  const { stdout } = await wayleave(['unit', 'connect', '--socket', 'tls://0.0.0.0:443']);
  expect(stdout).toMatch(/^ListenStream=0\.0\.0\.0:443\n[^]*^FileDescriptorName=tls$/m);
});

test.each([
  [['probe'], 'it has no unit'],
  [['conect'], 'did you mean "connect"?'],
  [['connect', '--instance', '../a'], "cannot be part of a unit's name"],
])('unit %j prints nothing but its reason', async (args, reason) => {
  expect(await wayleave(['unit', ...args])).toEqual({ code: 64, stdout: '', stderr: expect.stringContaining(reason) });
});
