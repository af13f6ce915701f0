import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { fuzzRuns, mutationsOf, tempFile } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { planTopology } from './plan.ts';

const SAMPLE = fileURLToPath(new URL('../../fixtures/topology.toml', import.meta.url));

test('the sample of the format opens whole', async () => {
  const { name, files, paths, roles } = await planTopology(SAMPLE);
  expect({ name, files, paths }).toEqual({
    name: 'sample',
    files: { route: '${env.SAMPLE_HOP}' },
    paths: { jet: '${client.address}' },
  });
  expect(roles.map((role) => [role.name, role.command, role.uses, role.restart, [...role.options.keys()]])).toEqual([
    ['proxy', 'connect', [], true, ['socks']],
    ['relay', 'jet-relay', ['proxy'], true, ['listen', 'apiKey']],
    ['peer', 'expose', ['relay'], true, ['to', 'relay', 'apiKey']],
    ['client', 'connect', ['peer'], false, ['route', 'viaFile', 'listen']],
  ]);
});

test('any file gives a plan, or an error that names the file', async () => {
  const file = tempFile('mutated.toml', '');
  await fc.assert(
    fc.asyncProperty(mutationsOf([readFileSync(SAMPLE)]), async (bytes) => {
      writeFileSync(file, bytes);
      const outcome = await planTopology(file).catch((error) => error);
      const isUsersError = outcome.fault === 'user' && outcome.message.includes(file);
      expect(isUsersError || outcome.roles?.length > 0, String(outcome.stack)).toBe(true);
    }),
    fuzzRuns(),
  );
});
