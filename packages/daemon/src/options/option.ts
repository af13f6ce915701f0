import { parseAddress, parseHostPort, type Address, type HostPort } from '@wayleave/core';
import { parseEndpoint, type Endpoint } from '@wayleave/net';
import { readTextFile, resolvePath } from '../text-file.ts';
import { badValue, parseBoolean, parseDuration, parseInteger, parseSize } from './quantities.ts';

/** `folder` is what a relative path starts from: the config file's folder, or the working one. */
type ParseText<T> = (text: string, folder: string) => T;

export interface OptionSpec {
  readonly help: string;
  /** What `--help` calls the value. A flag takes none. */
  readonly valueName: string | undefined;
  readonly parse: ParseText<unknown>;
  readonly defaults?: readonly string[];
  readonly required?: boolean;
  readonly list?: { commas: boolean };
  readonly secret?: boolean;
  readonly aliases?: readonly string[];
  /** Of an option that takes places to listen: what may be spoken there, the default first. */
  readonly schemes?: readonly string[];
  /** Its value is what a file holds. */
  readonly file?: boolean;
  /** The heading that `--help` lists it under. A command's own options need none. */
  readonly group?: string | undefined;
}

/** One option: its flag, its variable, its config key and its line in `--help`. `T` is what the command receives. */
export class Option<T> {
  declare readonly type: T;
  readonly spec: OptionSpec;

  constructor(spec: OptionSpec) {
    this.spec = spec;
  }

  /** Written as a user would write it. */
  default(...defaults: string[]): Option<NonNullable<T>> {
    return new Option({ ...this.spec, defaults });
  }

  required(): Option<NonNullable<T>> {
    return new Option({ ...this.spec, required: true });
  }

  /** May be repeated. A value is also split at line ends and, unless `commas` is false, at commas. */
  list({ commas = true } = {}): Option<NonNullable<T>[]> {
    return new Option({ ...this.spec, list: { commas } });
  }

  /** `check` throws a `UsageError` for a wrong text, which is then reported with the place that it came from. */
  checkedBy(check: (text: string) => unknown): Option<T> {
    const parse: ParseText<unknown> = (text, folder) => {
      check(text);
      return this.spec.parse(text, folder);
    };
    return new Option({ ...this.spec, parse });
  }

  /** Adds `--NAME-file`, which keeps the value out of the process list. */
  secret(): Option<T> & { isSecret: true } {
    return Object.assign(new Option<T>({ ...this.spec, secret: true }), { isSecret: true } as const);
  }

  /** Other names. Case, dashes and underscores never matter, so `-logLevel` needs none. */
  alias<Alias extends string>(...aliases: Alias[]): Option<T> & { aliases: Alias[] } {
    return Object.assign(new Option<T>({ ...this.spec, aliases }), { aliases });
  }
}

/** Keys are in camel case: `apiKey` is `--api-key`, `WAYLEAVE_API_KEY` and `api-key`. */
export type Schema = Readonly<Record<string, Option<unknown>>>;

/** The same options, under a heading of their own in `--help`. */
export function inGroup<S extends Schema>(group: string, schema: S): S {
  const entries = Object.entries(schema).map(([key, { spec }]) => [key, new Option({ group, ...spec })]);
  return Object.fromEntries(entries) as S;
}

export type Values<S extends Schema> = { [Key in keyof S]: S[Key]['type'] };

/** `parse` throws a `UsageError` for a wrong value. */
function custom<T>(valueName: string, help: string, parse: ParseText<T>): Option<T | undefined> {
  return new Option({ valueName, help, parse });
}

export const option = {
  custom,
  flag: (help: string) => new Option<boolean>({ valueName: undefined, help, parse: parseBoolean, defaults: ['false'] }),
  text: (valueName: string, help: string) => custom(valueName, help, (text) => text),
  integer: (help: string, min = 0, max = Number.MAX_SAFE_INTEGER) =>
    custom('N', help, (text) => parseInteger(text, min, max)),
  /** In milliseconds. */
  duration: (help: string) => custom('TIME', help, parseDuration),
  /** In bytes. */
  size: (help: string) => custom('SIZE', help, parseSize),
  address: (help: string): Option<Address | undefined> => custom('HOST:PORT', help, parseAddress),
  hostPort: (help: string): Option<HostPort | undefined> => custom('HOST:PORT', help, (text) => parseHostPort(text)),
  path: (valueName: string, help: string) => custom(valueName, help, resolvePath),

  choice<const Choice extends string>(choices: readonly Choice[], help: string): Option<Choice | undefined> {
    return custom(choices.join('|'), help, (text) => {
      const choice = choices.find((each) => each.toLowerCase() === text.toLowerCase());
      if (choice === undefined) throw badValue(text, `one of ${choices.join(', ')}`);
      return choice;
    });
  },

  /** Places to listen, with the default scheme first. */
  listen(schemes: readonly string[], help = `where to listen (${schemes.join(', ')})`): Option<Endpoint[]> {
    const parse = (text: string): Endpoint => parseEndpoint(text, schemes);
    return new Option<Endpoint>({ valueName: 'ADDR', help, parse, schemes }).list();
  },

  /** What a text file holds. It is read again on SIGHUP. */
  file<T = string>(help: string, parse?: (text: string, path: string) => T): Option<T | undefined> {
    const read: ParseText<T> = (name, folder) => {
      const path = resolvePath(name, folder);
      const text = readTextFile(path);
      return parse ? parse(text, path) : (text as T);
    };
    return new Option({ valueName: 'FILE', help, parse: read, file: true });
  },
};
