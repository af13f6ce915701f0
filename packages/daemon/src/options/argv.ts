import { UsageError } from '@wayleave/core';
import { flagName, keyFor, likelyOption } from './names.ts';
import type { OptionSpec, Schema } from './option.ts';

/**
 * Sorts a command line into the texts given for each key; bare words go to `argument`. One dash does as well as two,
 * as in Go programs, which `util.parseArgs` would read as a bundle of letters.
 */
export function parseArgv(schema: Schema, argv: readonly string[], argument?: string): Map<string, string[]> {
  const given = new Map<string, string[]>();
  const add = (key: string, text: string): void => void given.set(key, [...(given.get(key) ?? []), text]);
  const words = [...argv];
  let flagsEnded = false;

  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, name, inline] = (flagsEnded ? null : /^--?([a-z][^=]*)(?:=(.*))?$/is.exec(word)) ?? [];
    if (word === '--' && !flagsEnded) flagsEnded = true;
    else if (name !== undefined) add(...readFlag(schema, name, inline, words));
    else if (argument !== undefined && (schema[argument]?.spec.list || !given.has(argument))) add(argument, word);
    else throw strayWord(schema, argument, argv.length - words.length);
  }
  return given;
}

/** The word itself may be a secret, so the error gives its place. */
function strayWord(schema: Schema, argument: string | undefined, position: number): UsageError {
  const spec = schema[argument ?? '']?.spec;
  const [flag = ''] = Object.keys(schema).filter((key) => key !== argument && schema[key]?.spec.valueName);
  const sample = flag && `, as in --${flagName(flag)} ${schema[flag]?.spec.valueName}`;
  return new UsageError('BAD_ARGUMENT', `argument ${position} belongs to no option`, {
    hint: spec
      ? `give one ${argumentName(spec).replace('the ', '')}, and put any other value after its option`
      : `put each value after its option${sample}`,
  });
}

function readFlag(schema: Schema, name: string, inline: string | undefined, rest: string[]): [string, string] {
  const isSwitch = (key: string): boolean => schema[key]?.spec.valueName === undefined;
  const key = keyFor(schema, name);
  if (key === undefined) {
    const negated = name.startsWith('no-') ? keyFor(schema, name.slice(3)) : undefined;
    if (negated !== undefined && isSwitch(negated)) return [negated, 'false'];
    const meant = likelyOption(schema, name);
    throw new UsageError('UNKNOWN_OPTION', `there is no option --${name}`, {
      hint: meant ? `did you mean --${meant}?` : 'see --help',
    });
  }
  const text = inline ?? (isSwitch(key) ? 'true' : rest[0]?.startsWith('--') ? undefined : rest.shift());
  if (text === undefined) {
    throw new UsageError('MISSING_VALUE', `--${flagName(key)} needs a value`, {
      hint: `write --${flagName(key)} ${schema[key]?.spec.valueName}`,
    });
  }
  return [key, text];
}

/** What the usage line calls a bare argument. Its key is a name that nobody has typed. */
export function argumentName(spec: OptionSpec | undefined): string {
  return /^[A-Z][^. ]*/.exec(spec?.valueName ?? '')?.[0] ?? 'the argument';
}

export function missingOption(key: string, spec: OptionSpec, isArgument: boolean): UsageError {
  const name = isArgument ? argumentName(spec) : `--${flagName(key)}`;
  const meaning = spec.help.replace(/; usually .*bare argument.*/, '');
  return new UsageError('MISSING_OPTION', `${name} is missing`, {
    hint: isArgument ? `give ${meaning}` : `give ${spec.valueName}: ${meaning}`,
  });
}
