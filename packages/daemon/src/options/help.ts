import { flagName } from './names.ts';
import type { Schema } from './option.ts';
import { withSecretFiles } from './resolve-options.ts';

export interface OptionDescription {
  /** Such as `--listen ADDR`. */
  usage: string;
  help: string;
  default: string | undefined;
}

/** The options as `--help` and the manual list them. */
export function describeOptions(schema: Schema): OptionDescription[] {
  return Object.entries(withSecretFiles(schema)).map(([key, { spec }]) => ({
    usage: `--${flagName(key)}${spec.valueName ? ` ${spec.valueName}` : ''}`,
    help: [
      spec.help,
      spec.list && 'may be repeated',
      spec.required && 'required',
      spec.aliases && `also ${spec.aliases.map((alias) => `${alias.length > 1 ? '--' : '-'}${alias}`).join(', ')}`,
    ]
      .filter(Boolean)
      .join('; '),
    default: spec.valueName ? spec.defaults?.join(', ') : undefined,
  }));
}

const HELP_COLUMN = 30;

export function formatOptions(schema: Schema): string {
  const lines = describeOptions(schema).map(({ usage, help, default: fallback }) => {
    const start =
      usage.length < HELP_COLUMN - 3 ? `  ${usage}`.padEnd(HELP_COLUMN) : `  ${usage}\n${' '.repeat(HELP_COLUMN)}`;
    return `${start}${help}${fallback ? ` (default: ${fallback})` : ''}`;
  });
  return lines.join('\n');
}
