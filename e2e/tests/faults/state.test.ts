import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithPeers, freePort, tempDir } from '@wayleave/testkit';
import { beforeAll, describe, expect, test } from 'vitest';
import { Role, start } from '../../src/role.ts';

const CRASH_IN_WRITE = new URL('../../dist/faults/crash-in-write.js', import.meta.url).href;

// Each is run in a mount namespace of its own, with the folder as $0.
const SPOILERS = {
  'read-only': 'mount --bind "$0" "$0" && mount -o remount,bind,ro "$0"',
  full: 'cd "$0" && mount -t tmpfs -o size=256k none "$0" && cp -a . "$0" && ! cat /dev/zero 2>/dev/null >"$0/filler"',
};

const commands = {};

beforeAll(async () => {
  const relay = await start(['jet-relay', '--listen', 'ws://127.0.0.1:0']);
  const [listen, nowhere] = [['--listen', String(await freePort())], `127.0.0.1:${await freePort()}`];
  commands.expose = ['expose', nowhere, '--relay', relay.url()];
  commands['pt-server'] = ['pt-server', '--transport', 'obfs4', ...listen, '--target', nowhere];
  commands['tor-link'] = ['tor-link', ...listen];
});

function filesIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'latin1')]));
}

const publishedIn = (folder) =>
  Object.fromEntries(Object.entries(filesIn(folder)).filter(([name]) => !name.endsWith('.tmp')));

describe.each(['expose', 'pt-server', 'tor-link'])('the keys of %s', (name) => {
  async function linkOf(state, options) {
    const role = await start([...commands[name], '--state', state], options);
    await role.stop();
    return role.link;
  }

  test('outlast a kill at each step of writing them, and only their owner can read them', async () => {
    const state = tempDir();
    const launcher = [process.execPath, '--import', CRASH_IN_WRITE];
    let [published, crashes, role] = [{}, 0, undefined];
    for (let crashAt = 1; ; crashes++) {
      role = new Role([...commands[name], '--state', state], { launcher, env: { CRASH_AT: String(crashAt) } });
      if (await role.ready.catch(() => false)) break;
      expect(await role.exited).toMatchObject({ signal: 'SIGKILL' });
      const now = publishedIn(state);
      expect(now).toMatchObject(published);
      crashAt = Object.keys(now).length > Object.keys(published).length ? 1 : crashAt + 1;
      published = now;
    }
    await role.stop('SIGKILL');
    expect(crashes).toBeGreaterThanOrEqual(2);
    expect(publishedIn(state)).toMatchObject(published);
    expect(await linkOf(state)).toBe(role.link);
    for (const file of Object.keys(filesIn(state))) expect(statSync(join(state, file)).mode & 0o077).toBe(0);
  });

  describeWithPeers(['unshare', 'mount'], 'in a folder that is', () => {
    test.each(Object.keys(SPOILERS))('%s: not made, with a clear line; served, once they exist', async (spoiler) => {
      const state = tempDir();
      const launcher = ['unshare', '-rm', 'sh', '-c', `${SPOILERS[spoiler]} && exec "$@"`, state, process.execPath];
      const failed = new Role([...commands[name], '--state', state], { launcher });
      expect(await failed.exited).toMatchObject({ code: 73 });
      expect(failed.records.at(-1).msg).toMatch(/cannot write .*(read-only|full|no space).*--state/i);

      const link = await linkOf(state);
      expect(await linkOf(state, { launcher })).toBe(link);
    });
  });
});
