import { explain } from '@wayleave/core';
import { badArgument, type Args } from '@wayleave/core/pt';

export function booleanArgument(args: Args, name: string): boolean | undefined {
  const text = args[name];
  if (text === undefined) return undefined;
  if (!/^(true|false|1|0)$/i.test(text)) throw badArgument(name, 'must be true or false');
  return /^(true|1)$/i.test(text);
}

/** Puts the argument's name to whatever `parse` throws. Not for secrets, which that error may quote. */
export function parsedArgument<T>(args: Args, name: string, parse: (text: string) => T): T | undefined {
  const text = args[name];
  try {
    return text === undefined ? undefined : parse(text);
  } catch (error) {
    throw badArgument(name, `is wrong: ${explain(error)}`);
  }
}
