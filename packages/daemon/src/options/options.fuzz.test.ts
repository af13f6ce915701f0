import { writeFileSync, readFileSync } from 'node:fs';
import { UsageError } from '@wayleave/core';
import { expectRobustDecoder, fuzzRuns, mutationsOf, tempFile } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { daemonOptions } from '../shared-options.ts';
import { flagName, variableName } from './names.ts';
import { option } from './option.ts';
import { parseDuration, parseSize } from './quantities.ts';
import { resolveOptions } from './resolve-options.ts';

// No option here opens a file, so noise cannot name one.
const { config, ...shared } = daemonOptions;
const schema = {
  listen: option.listen(['tcp', 'tls']),
  to: option.address('a target'),
  name: option.text('NAME', 'a name'),
  apiKey: option.text('KEY', 'a key'),
  buffer: option.size('a size'),
  verbose: option.flag('a flag'),
  ...shared,
};

async function expectValuesOrUsageError(resolving: Promise<{ drainTimeout: unknown }>) {
  const outcome = await resolving.catch((error) => error);
  expect(outcome instanceof UsageError || Number.isSafeInteger(outcome.drainTimeout), String(outcome.stack)).toBe(true);
}

const values = [
  '0',
  'tls://[::1]:443',
  'ws+fd:3',
  'unix:/a',
  '1m30s',
  '64MiB',
  '10.0.0.0/8,unix',
  'yes',
  '~/a',
  '__proto__',
];
const value = mutationsOf(values.map((text) => Buffer.from(text))).map(String);
const key = fc.constantFrom(...Object.keys(schema), 'constructor', '__proto__');

test('any command line and environment give values or a usage error', async () => {
  const flag = key.map((name) => `--${flagName(name)}`);
  const words = fc.oneof(
    fc.tuple(flag, value),
    fc.tuple(flag, value).map((pair) => [pair.join('=')]),
    fc.tuple(fc.oneof(flag, value)),
  );
  const variables = fc.dictionary(key.map(variableName), value, { maxKeys: 2 });
  await fc.assert(
    fc.asyncProperty(fc.array(words, { maxLength: 3 }), variables, (argv, env) => {
      return expectValuesOrUsageError(resolveOptions(schema, { argv: argv.flat(), env, argument: 'to' }));
    }),
    fuzzRuns(1000),
  );
});

test('any config file gives values or a usage error', async () => {
  const sample = readFileSync(new URL('../../fixtures/config.toml', import.meta.url));
  const path = tempFile('role.toml', '');
  await fc.assert(
    fc.asyncProperty(mutationsOf([sample, Buffer.from(`\ufeff${sample.toString()}`, 'utf16le')]), (bytes) => {
      writeFileSync(path, bytes);
      return expectValuesOrUsageError(resolveOptions({ ...schema, config }, { argv: ['--config', path], env: {} }));
    }),
    fuzzRuns(),
  );
});

test('any quoted text comes out of a config file as it went in', async () => {
  const path = tempFile('role.toml', '');
  const text = fc.string({ unit: fc.constantFrom('a', '"', "'", '\\', '#', '=', ' ', '\n', '\u00a0', '\u200b') });
  await fc.assert(
    fc.asyncProperty(text, async (name) => {
      writeFileSync(path, `name\u00a0= ${JSON.stringify(`<${name}>`)}\u00a0# "\n`);
      expect((await resolveOptions({ ...schema, config }, { argv: ['--config', path], env: {} })).name).toBe(
        `<${name}>`,
      );
    }),
    fuzzRuns(),
  );
});

test('any text gives a quantity or a coded error', () => {
  expectRobustDecoder((bytes) => parseDuration(bytes.toString()), [Buffer.from('1h 30.5s')]);
  expectRobustDecoder((bytes) => parseSize(bytes.toString()), [Buffer.from('64.5 MiB')]);
});
