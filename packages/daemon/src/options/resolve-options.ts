import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UsageError, WayleaveError } from '@wayleave/core';
import { readTextFile, resolvePath } from '../text-file.ts';
import { argumentName, missingOption, parseArgv } from './argv.ts';
import { readToml, textsOfTable } from './config-file.ts';
import { flagName, variableName } from './names.ts';
import { option, type OptionSpec, type Schema, type Values } from './option.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

// Where `wayleave unit` has systemd look. A check of a unit's config file reads the same credentials as its service.
const UNIT_CONFIG = /^\/etc\/wayleave\/([^/]+)\.toml$/;
const CREDENTIAL_STORE = '/etc/credstore';

/** One place that options come from. */
interface Source {
  texts(key: string): readonly string[] | undefined;
  /** How the user would recognise the option there. */
  name(key: string): string;
  folder: string;
  errorCode?: string;
}

/** The schema as users see it: each secret has a twin that names a file. */
export function withSecretFiles(schema: Schema): Schema {
  return Object.fromEntries(
    Object.entries(schema).flatMap(([key, each]) => {
      const twin = option.path('FILE', `read --${flagName(key)} from a file`);
      return each.spec.secret
        ? [
            [key, each],
            [`${key}File`, twin],
          ]
        : [[key, each]];
    }),
  );
}

/** The options that a systemd credential can give, by the credential's name. */
export function credentialsOf(schema: Schema): Map<string, string> {
  const keys = Object.entries(schema).flatMap(([key, { spec }]) => {
    return spec.secret || spec.file ? [[flagName(key), spec.secret ? `${key}File` : key] as const] : [];
  });
  return new Map(keys);
}

/** Flags win over variables, variables over systemd's credentials, and those over the file that `config` names. */
export async function resolveOptions<S extends Schema>(
  schema: S,
  { argv, env, argument }: { argv: readonly string[]; env: Environment; argument?: string | undefined },
): Promise<Values<S>> {
  const visible = withSecretFiles(schema);
  const flags = parseArgv(visible, argv, argument);
  const folder = process.cwd();
  const sources: Source[] = [
    {
      folder,
      texts: (key) => flags.get(key),
      name: (key) => (key === argument ? argumentName(schema[key]?.spec) : `--${flagName(key)}`),
    },
    {
      folder,
      texts: (key) => (env[variableName(key)] ? [env[variableName(key)] ?? ''] : undefined),
      name: variableName,
    },
  ];
  const [config, check] = ['config', 'check'].map((key) => schema[key] && valueOf(key, schema[key].spec, sources));
  const unit = check === true && typeof config === 'string' ? UNIT_CONFIG.exec(config)?.[1] : undefined;
  if (env.CREDENTIALS_DIRECTORY) sources.push(credentialSource(schema, env.CREDENTIALS_DIRECTORY));
  else if (unit) sources.push(credentialSource(schema, CREDENTIAL_STORE, `wayleave-${unit}.`));
  if (typeof config === 'string') sources.push(await fileSource(visible, config));

  const entries = Object.entries(schema).map(([key, { spec }]) => {
    const value = valueOf(key, spec, sources);
    if (spec.required && (value === undefined || (spec.list && (value as unknown[]).length === 0))) {
      throw missingOption(key, spec, key === argument);
    }
    return [key, value];
  });
  return Object.fromEntries(entries) as Values<S>;
}

/** A warning for each flag that takes one value and was given several. Scripts rely on the last one winning. */
export function overriddenFlags(schema: Schema, argv: readonly string[], argument: string | undefined): string[] {
  const visible = withSecretFiles(schema);
  return [...parseArgv(visible, argv, argument)]
    .filter(([key, texts]) => !visible[key]?.spec.list && new Set(texts).size > 1)
    .map(([key]) => `--${flagName(key)} takes one value, so only the last one counts`);
}

function credentialSource(schema: Schema, folder: string, prefix = ''): Source {
  const present = [...credentialsOf(schema)].filter(([name]) => existsSync(join(folder, prefix + name)));
  const names = new Map(present.map(([name, key]) => [key, [prefix + name]]));
  return {
    folder,
    texts: (key) => names.get(key),
    name: (key) => `the credential ${names.get(key)?.join()}`,
    errorCode: 'BAD_CONFIG',
  };
}

async function fileSource(schema: Schema, path: string): Promise<Source> {
  const given = textsOfTable(schema, await readToml(path), path);
  return {
    folder: dirname(path),
    texts: (key) => given.get(key),
    name: (key) => `${path}: ${flagName(key)}`,
    errorCode: 'BAD_CONFIG',
  };
}

function valueOf(key: string, spec: OptionSpec, sources: readonly Source[]): unknown {
  for (const source of sources) {
    const texts = source.texts(key);
    const file = spec.secret ? source.texts(`${key}File`)?.at(-1) : undefined;
    try {
      if (texts) return parseTexts(spec, texts, source.folder);
      if (file !== undefined) return parseTexts(spec, [readSecret(resolvePath(file, source.folder))], source.folder);
    } catch (cause) {
      if (!(cause instanceof WayleaveError)) throw cause;
      const name = source.name(texts ? key : `${key}File`);
      throw new UsageError(source.errorCode ?? cause.code, `${name}: ${cause.message}`, { cause, hint: cause.hint });
    }
  }
  return parseTexts(spec, spec.defaults ?? [], process.cwd());
}

function readSecret(path: string): string {
  const text = readTextFile(path);
  if (text.trim() === '') throw new UsageError('BAD_FILE', `${path} is empty`);
  return text;
}

/** The value of one option, from the texts given for it. */
export function parseTexts({ list, parse, secret }: OptionSpec, texts: readonly string[], folder: string): unknown {
  const parseOne = (text: string): unknown => (secret ? parseSecret(text, folder, parse) : parse(text, folder));
  // An unset shell variable must not quietly turn a guard off.
  if (secret && texts.some((text) => text.trim() === '')) throw new UsageError('BAD_VALUE', 'the value is empty');
  if (list) {
    const lines = texts.flatMap((text) => text.split('\n')).filter((line) => !line.trim().startsWith('#'));
    const items = lines.flatMap((line) => (list.commas ? line.split(',') : line)).map((item) => item.trim());
    const values = items.filter((item) => item !== '').map(parseOne);
    if (secret && texts.length > 0 && values.length === 0) {
      throw new UsageError('BAD_VALUE', 'there is nothing but a comment', { hint: 'a value cannot start with #' });
    }
    return values;
  }
  const text = texts.at(-1)?.trim();
  return text === undefined ? undefined : parseOne(text);
}

function parseSecret(text: string, folder: string, parse: OptionSpec['parse']): unknown {
  try {
    return parse(text, folder);
  } catch (error) {
    if (!(error instanceof WayleaveError) || !error.message.includes(`"${text}"`)) throw error;
    throw new UsageError(error.code, error.message.replaceAll(`"${text}"`, 'the value'), { hint: error.hint });
  }
}
