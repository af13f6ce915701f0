import { mkdirSync, readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { tempDir, tempFile } from '@wayleave/testkit';
import { expect, test, vi } from 'vitest';
import { defaultStatePath, StateFolder } from './state-folder.ts';

test('nothing is made until something is written, and then for the owner alone', async () => {
  const parent = tempDir();
  const state = new StateFolder(join(parent, 'role'));
  expect(await state.read('keys/a')).toBeUndefined();
  expect(readdirSync(parent)).toEqual([]);
  await state.write('keys/a', 'old');
  await state.write('keys/a', 'new');
  expect(String(await state.read('keys/a'))).toBe('new');
  expect(['', 'keys', 'keys/a'].map((name) => statSync(join(state.path, name)).mode & 0o777)).toEqual([
    0o700, 0o700, 0o600,
  ]);
  expect(readdirSync(join(state.path, 'keys'))).toEqual(['a']);
});

test('all who race to create a key end up with the same one', async () => {
  const path = tempDir();
  const keys = await Promise.all(
    ['a', 'b', 'c', 'd'].map((key) => new StateFolder(path).readOrCreate('key', () => key)),
  );
  expect(new Set(keys.map(String)).size).toBe(1);
  expect(await new StateFolder(path).readOrCreate('key', () => 'later')).toEqual(keys[0]);
  expect(readdirSync(path)).toEqual(['key']);
});

test('a key that cannot be read is never replaced', async () => {
  const [state, create] = [new StateFolder(tempDir()), vi.fn()];
  mkdirSync(join(state.path, 'key'));
  await expect(state.readOrCreate('key', create)).rejects.toMatchObject({ code: 'STATE_UNREADABLE' });
  expect(create).not.toHaveBeenCalled();
});

test('a folder that cannot be written says why', async () => {
  await expect(new StateFolder(tempFile('file', '')).write('key', 'a')).rejects.toMatchObject({
    code: 'STATE_UNWRITABLE',
    message: expect.stringContaining('a file is in the way'),
    hint: expect.stringContaining('--state'),
  });
});

test("the default is systemd's folder, or else the role's own under the user's state", () => {
  expect(defaultStatePath('a', { STATE_DIRECTORY: '/var/lib/a:/b', XDG_STATE_HOME: '/x' })).toBe('/var/lib/a');
  expect(defaultStatePath('a', { XDG_STATE_HOME: '/x' })).toBe('/x/wayleave/a');
  expect(defaultStatePath('a', {})).toBe(join(homedir(), '.local/state/wayleave/a'));
});
