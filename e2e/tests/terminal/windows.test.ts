import { defer } from '@wayleave/testkit';
import { expect, test, vi } from 'vitest';
import { start } from '../../src/role.ts';

test('a supervisor that takes itself for Windows reloads and drains a role without a signal', async () => {
  const role = await start(['jet-relay', '--listen', 'ws://127.0.0.1:0']);
  const kill = vi.spyOn(role.child, 'kill');
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  defer(() => platform.mockRestore());
  role.reload();
  await role.logged(/reloaded/);
  expect(() => role.pause()).toThrow('Windows cannot pause');
  expect(await role.stop()).toEqual({ code: 0, signal: null });
  expect(role.records.at(-1)).toMatchObject({ msg: 'draining', reason: 'SIGTERM' });
  expect(kill).not.toHaveBeenCalled();
});
