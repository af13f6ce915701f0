import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { WAYLEAVE_BIN } from '@wayleave/cli';
import { defer } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { privateHome } from '../../src/role.ts';

test('a role whose supervisor goes while it is still loading stops', async () => {
  const child = spawn(process.execPath, [WAYLEAVE_BIN, 'jet-relay', '--listen', 'ws://127.0.0.1:0'], {
    env: { ...process.env, ...privateHome() },
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  defer(() => void child.kill('SIGKILL'));
  child.disconnect();
  expect(await once(child, 'exit')).toEqual([0, null]);
});
