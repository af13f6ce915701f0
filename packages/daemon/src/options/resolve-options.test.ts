import { readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { explain } from '@wayleave/core';
import { tempDir, tempFile } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { exitCodeFor } from '../exit-code.ts';
import { daemonOptions } from '../shared-options.ts';
import { option } from './option.ts';
import { credentialsOf, resolveOptions } from './resolve-options.ts';

const schema = {
  listen: option.listen(['tcp', 'tls']),
  name: option.text('NAME', 'a name').alias('n'),
  apiKey: option.text('KEY', 'a key').secret(),
  pin: option.integer('a secret number').secret(),
  hops: option.text('HOP', 'hops').list({ commas: false }).secret(),
  users: option.file('users'),
  buffer: option.size('a size'),
  verbose: option.flag('a flag'),
  ...daemonOptions,
};

const read = (argv: string[], env = {}) => resolveOptions(schema, { argv, env, argument: 'hops' });
const config = (contents) => ['--config', tempFile('role.toml', contents)];
const refusal = (values: Promise<unknown>) =>
  values.then(
    () => 'accepted',
    (error) => `${exitCodeFor(error)} ${explain(error).replace(/\/\S*\//g, '')}`,
  );

test('a flag beats a variable, which beats a credential, the config file and the default in turn', async () => {
  const file = config('api-key = "file"\nlog-level = "error"');
  const credentials = { CREDENTIALS_DIRECTORY: dirname(tempFile('api-key', 'credential\n')) };
  const variables = { ...credentials, WAYLEAVE_API_KEY: 'variable' };
  expect((await read([...file, '--api-key', 'flag'], variables)).apiKey).toBe('flag');
  expect((await read(file, variables)).apiKey).toBe('variable');
  expect((await read(file, credentials)).apiKey).toBe('credential');
  expect(await read(file, { WAYLEAVE_API_KEY: '' })).toMatchObject({ apiKey: 'file', logLevel: 'error' });
  expect(await read([])).toMatchObject({ apiKey: undefined, logLevel: 'info', drainTimeout: 30_000, listen: [] });
});

test('a list comes whole from one source, and the config file can be named by a variable', async () => {
  const env = { WAYLEAVE_CONFIG: tempFile('role.toml', 'accept-proxy = ["10.0.0.0/8", "::1"]') };
  expect((await read([], env)).acceptProxy).toEqual(['10.0.0.0/8', '::1']);
  const flags = ['--accept-proxy', '127.0.0.1, unix', '--accept-proxy=::2'];
  expect((await read(flags, env)).acceptProxy).toEqual(['127.0.0.1', 'unix', '::2']);
});

test('a comment in a list hides its whole line, commas and all', async () => {
  const env = { WAYLEAVE_ACCEPT_PROXY: '# 10.0.0.0/8, 0.0.0.0/0\n127.0.0.1' };
  expect((await read([], env)).acceptProxy).toEqual(['127.0.0.1']);
});

test.each([
  [['-logLevel', 'DEBUG'], { logLevel: 'debug' }],
  [['--log_level=warn', '--log-level=error'], { logLevel: 'error' }],
  [['-n', 'a=b', '--verbose'], { name: 'a=b', verbose: true }],
  [['--verbose', '--no-verbose'], { verbose: false }],
  [['a,b', '--verbose', 'c', '--', '--name'], { hops: ['a,b', 'c', '--name'], name: undefined }],
  [['--state=~/keys'], { state: join(homedir(), 'keys') }],
])('the command line %j', async (argv, values) => {
  expect(await read(argv)).toMatchObject(values);
});

test.each([
  [['--lisen', '0'], '64 there is no option --lisen; did you mean --listen?'],
  [['--name', '--verbose'], '64 --name needs a value; write --name NAME'],
  [['--buffer', '1 lorry'], '64 --buffer: "1 lorry" is not a size; write it like 4096, 64KiB or 1GB'],
  [['--max-connections', '0'], '64 --max-connections: "0" is not a whole number from 1 up'],
  [['--state', ''], '64 --state: that is not a path'],
  [['--api-key', ''], '64 --api-key: the value is empty'],
  [[''], '64 HOP: the value is empty'],
  [['#hop'], '64 HOP: there is nothing but a comment; a value cannot start with #'],
  [['--pin', 'hunter2'], '64 --pin: the value is not a whole number from 0 up'],
  [['--config', '/no/such.toml'], '78 cannot read such.toml: no such file'],
  [['--users', '/no/users'], '78 --users: cannot read users: no such file'],
])('%j is refused', async (argv, message) => {
  expect(await refusal(read(argv))).toBe(message);
});

test('a missing option and a wrong variable are named', async () => {
  const needy = { to: option.address('the service').required() };
  expect(await refusal(resolveOptions(needy, { argv: [], env: {} }))).toBe(
    '64 --to is missing; give HOST:PORT: the service',
  );
  expect(await refusal(read([], { WAYLEAVE_VERBOSE: 'maybe' }))).toBe(
    '64 WAYLEAVE_VERBOSE: "maybe" is not true or false',
  );
});

describe('secrets from files', () => {
  test('each source can name the file, and a config file names it from its own folder', async () => {
    const path = tempFile('key', Buffer.from('\ufeffs3cret\r\n', 'utf16le'));
    const beside = join(dirname(path), 'role.toml');
    writeFileSync(beside, 'api-key-file = "key"');
    expect((await read(['--api-key-file', path], { WAYLEAVE_API_KEY: 'lower' })).apiKey).toBe('s3cret');
    expect((await read([], { WAYLEAVE_API_KEY_FILE: path })).apiKey).toBe('s3cret');
    expect((await read(['--config', beside])).apiKey).toBe('s3cret');
  });

  test('a list has one item on each line', async () => {
    expect((await read(['--hops-file', tempFile('hops', '# mine\r\na,b\r\n\r\n c \r\n')])).hops).toEqual(['a,b', 'c']);
  });

  test('an empty file does not turn a guard off', async () => {
    expect(await refusal(read(['--api-key-file', tempFile('key', '\n')]))).toBe('78 --api-key-file: key is empty');
    const env = { CREDENTIALS_DIRECTORY: dirname(tempFile('api-key', '')) };
    expect(await refusal(read([], env))).toBe('78 the credential api-key: api-key is empty');
  });

  test('only secrets and files are credentials', async () => {
    const folder = tempDir();
    for (const name of ['users', 'name']) writeFileSync(join(folder, name), 'from systemd');
    expect(await read([], { CREDENTIALS_DIRECTORY: folder })).toMatchObject({ users: 'from systemd', name: undefined });
    expect([...credentialsOf(schema).keys()]).toEqual(['api-key', 'pin', 'hops', 'users']);
  });
});

describe('config files', () => {
  const sample = readFileSync(new URL('../../fixtures/config.toml', import.meta.url), 'utf8');

  test.each([
    ['it is', sample],
    ['UTF-8 with a mark', `\ufeff${sample}`],
    ['UTF-16 from Windows', Buffer.from(`\ufeff${sample.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', Buffer.from(sample, 'utf16le').swap16()],
    ['lines that end in CR', sample.replaceAll('\n', '\r')],
    ['stray spaces', sample.replaceAll(' = "', '\t=  " ').replaceAll('\n', ' \n  ')],
    ['no-break spaces', sample.replaceAll(' = ', '\u00a0=\u00a0').replace('", "', '",\u00a0"')],
    ['a mark in the middle, from joining two files', sample.replace('name', '\ufeffname')],
    ['other spellings of keys', sample.replace('api-key', 'API_KEY').replace('log-level', 'logLevel')],
    [
      'other spellings of values',
      sample.replace('30s', '0.5 minutes').replace('64MiB', '64 m').replace('true', '"Yes"'),
    ],
  ])('the sample opens as %s', async (_how, contents) => {
    const path = tempFile('role.toml', contents);
    expect(await read(['--config', path])).toMatchObject({
      listen: [
        { scheme: 'tcp', address: { host: '127.0.0.1', port: 8080 } },
        { scheme: 'tcp', address: { path: '/run/sample.sock' } },
      ],
      name: "Zoë's relay",
      apiKey: 's3cret value',
      logLevel: 'warn',
      drainTimeout: 30_000,
      buffer: 67_108_864,
      maxConnections: 500,
      state: join(dirname(path), 'keys'),
      verbose: true,
    });
  });

  test.each(['"a\u00a0b"', "'a\u00a0b'", '"""\na\u00a0b\n"""', "'''\na\u00a0b\n'''"])(
    'the string %j keeps its no-break space',
    async (text) => {
      expect((await read(config(`# it's mine\napi-key = ${text}`))).apiKey).toBe('a\u00a0b');
    },
  );

  test.each([
    ['lisen = 0', /^78 role.toml: there is no option "lisen"; did you mean "listen"\?$/],
    ['drain-timeout = 30s', /^78 role.toml, line 1 \(drain-timeout\): .*; put the value in quotes$/],
    ['\nname: "a"', /^78 role.toml, line 2 \(name\): .*; write key = value$/],
    ['name = “a”', /line 1 \(name\): .*; use straight quotes/],
    ['state = "C:\\Users\\me"', /line 1 \(state\): .*single quotes/],
    ['buffer = "lots"', /^78 role.toml: buffer: "lots" is not a size; write it like/],
    ['log-level = "warn"\nlog_level = "info"', /"log_level" is set twice/],
    ['name = "a"\nname = "b"', /line 2 \(name\): .*; keep one of them$/],
    ['drain-timeout = []', /"drain-timeout" takes one value, not a list$/],
    ['[listen]\nport = 1', /"listen" cannot be a table or a date; write listen = "value"$/],
    ['api-key = 1_000', /"api-key" must be text; put the value in quotes$/],
    [Buffer.from('name = "Zoë"', 'latin1'), /role.toml: the text is neither UTF-8 nor UTF-16; save it as UTF-8$/],
  ])('%j names the file, the key and the fix', async (contents, message) => {
    expect(await refusal(read(config(contents)))).toMatch(message);
  });

  test.each(['api-key = hunter2', 'api-key = "hunter2', 'hunter2', 'pin = "hunter2"'])(
    '%j stays out of the error',
    async (line) => {
      expect(await refusal(read(config(line)))).toMatch(/^78 (?!.*hunter2)/);
    },
  );
});
