import { expect, test, vi } from 'vitest';
import { findControlSockets, inRuntimeFolder, runtimeFolders } from './runtime-folder.ts';

const pipes = vi.hoisted(() => ['lsass', 'wayleave-other@7']);
vi.mock('node:fs/promises', () => ({ readdir: async () => pipes }));

test("on Windows, status finds the pipe that a role opens, and no other user's", async () => {
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  const env = { USERNAME: 'A User' };
  const path = await inRuntimeFolder(env, async (chosen) => chosen);
  pipes.push(path.replace('\\\\.\\pipe\\', ''));
  const found = await findControlSockets(await runtimeFolders(env));
  platform.mockRestore();
  expect(path).toBe(`\\\\.\\pipe\\wayleave-A%20User@${process.pid}`);
  expect(found).toEqual([{ path, pid: process.pid }]);
});
