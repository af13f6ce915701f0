import { writeFileSync } from 'node:fs';
import { tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { start } from '../../src/role.ts';

const USERS = (password) => `users = "${tempFile('users', `alice:${password}`)}"`;

test.each([
  ['proxyproto', () => ['to = "127.0.0.1:9"', 'to = "127.0.0.1:10"\nmax-connections = 5'], 'to, max-connections'],
  ['jet-relay', () => ['api-key = "old"', 'api-key = "new"\nmax-associations = 5'], 'max-associations'],
  ['tor-link', () => ['', 'exit-allow = "127.0.0.1:9"\nnickname = "other"'], 'nickname'],
  ['rpch-proxy', () => [USERS('old'), `${USERS('new')}\nallow = "127.0.0.1:9"`], 'allow'],
  ['rpch-proxy', () => ['', USERS('new')], 'users'],
  ['rpch-proxy', () => [USERS('old'), ''], 'users'],
])('a reload of %s names just the changes that it left out (%#)', async (command, configs, names) => {
  const [before, after] = configs();
  const config = tempFile('role.toml', before);
  const role = await start([command, '--listen', '0', '--config', config]);
  role.reload();
  expect(await role.logged(/reloaded/)).toMatchObject({ level: 'info', msg: 'reloaded' });

  const seen = role.records.length;
  writeFileSync(config, after);
  role.reload();
  expect(await role.logged(/reloaded/, seen)).toMatchObject({
    level: 'warn',
    code: 'RESTART_NEEDED',
    msg: `reloaded in part; restart to change ${names}`,
  });
});
