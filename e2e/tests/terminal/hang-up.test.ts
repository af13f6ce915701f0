import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WAYLEAVE_BIN } from '@wayleave/cli';
import { defer, describeWithPeers, eventually, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { privateHome, wayleave } from '../../src/role.ts';
import { Terminal } from '../../src/terminal.ts';

async function relayInClosedTerminal(wrapper) {
  const [cwd, env] = [tempDir(), privateHome()];
  const setKey = (key) => writeFileSync(join(cwd, 'key'), key);
  setKey('first-key-of-the-relay');
  const relay = [process.execPath, WAYLEAVE_BIN, 'jet-relay', '--listen', 'ws://127.0.0.1:0', '--api-key-file', 'key'];
  const terminal = new Terminal([...wrapper, ...relay], { cwd, env });
  let role;
  await eventually(async () => {
    [role] = JSON.parse((await wayleave(['status', '--json'], { env })).stdout).roles;
    expect(role?.state).toBe('ready');
  });
  defer(() => {
    try {
      process.kill(role.pid, 'SIGKILL');
    } catch {
      // It has stopped by itself.
    }
  });
  await terminal.kill();
  const ask = (key) =>
    fetch(`${role.addresses[0].replace('ws', 'http')}/jet/association/${randomUUID()}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${key}` },
    });
  return { pid: role.pid, setKey, ask };
}

describeWithPeers(['script', 'setsid', 'nohup'], 'once its terminal has closed', () => {
  test('a role stops', async () => {
    const { ask } = await relayInClosedTerminal([]);
    await eventually(() => expect(ask('any')).rejects.toThrow('fetch failed'));
  });

  test.each(['nohup', 'setsid --wait'])('a role under %s goes on, and SIGHUP reloads it', async (wrapper) => {
    const { pid, setKey, ask } = await relayInClosedTerminal(wrapper.split(' '));
    setKey('second-key-of-the-relay');
    process.kill(pid, 'SIGHUP');
    await eventually(async () => expect((await ask('second-key-of-the-relay')).status).toBe(200));
  });
});
