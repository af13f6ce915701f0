import { expect, test } from 'vitest';
import { dialOptions } from '../shared-options.ts';
import { option } from './option.ts';
import { resolveOptions } from './resolve-options.ts';
import { targetsOf } from './targets.ts';

test('targets are the places to dial, without their secrets', async () => {
  const schema = { to: option.address('a service'), name: option.text('NAME', 'no target'), ...dialOptions };
  const hops = [
    'socks5://me:hunter2@proxy.test:1080',
    'jet://relay.test/ssh#hunter2',
    'obfs4 192.0.2.1:443 cert=hunter2',
  ];
  const argv = ['--to', '[::1]:22', '--name', 'a', '--via', 'hunter2', ...hops.flatMap((hop) => ['--via', hop])];
  expect(targetsOf(schema, await resolveOptions(schema, { argv, env: {} }))).toEqual([
    'socks5://proxy.test:1080',
    'jet://relay.test',
    'obfs4://192.0.2.1:443',
    '[::1]:22',
  ]);
});
