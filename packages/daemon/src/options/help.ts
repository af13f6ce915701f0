import type { CommandDescription, Example } from '../command-description.ts';
import { flagName } from './names.ts';
import type { Option, Schema } from './option.ts';
import { withSecretFiles } from './resolve-options.ts';
import { fill, formatTerms, wrap } from './wrap.ts';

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

const HELP_COLUMN = 26;
const NARROW_HELP_COLUMN = 6;
const NARROW_WIDTH = 64;
const OWN_GROUP = 'Options';

/** The command's own options, then each group. */
function formatOptions(schema: Schema, width: number): string[] {
  const groupOf = ({ spec }: Option<unknown>): string => spec.group ?? OWN_GROUP;
  return [...new Set([OWN_GROUP, ...Object.values(schema).map(groupOf)])].flatMap((group) => {
    const members = Object.fromEntries(Object.entries(schema).filter(([, each]) => groupOf(each) === group));
    const terms = describeOptions(members).map(({ usage, help, default: fallback }) => {
      return [usage, fallback ? `${help} (default: ${fallback})` : help] as const;
    });
    const column = width < NARROW_WIDTH ? NARROW_HELP_COLUMN : HELP_COLUMN;
    return terms.length > 0 ? `${group}:\n${formatTerms(terms, column, width)}` : [];
  });
}

/** A long line is continued as a shell would have it, so it can still be pasted. A flag stays with its value. */
export function formatCommandLine(line: string, width: number): string {
  const words = line.match(/(?:(?:--[\w-]+|>) (?!-))?(?:'[^']*'|"[^"]*"|\S)+/g) ?? [];
  return fill(words, width - ' \\'.length, '  ', '      ').join(' \\\n');
}

export function formatExamples(examples: readonly Example[], width: number): string {
  const lines = examples.flatMap(([purpose, line]) => [
    ...fill(purpose.split(' '), width, '  # ', '  # '),
    formatCommandLine(line, width),
  ]);
  return `Examples:\n${lines.join('\n')}`;
}

export function formatHelp(
  { name, usage, summary, examples, details, options, isDaemon }: CommandDescription & { isDaemon: boolean },
  width: number,
): string {
  const sources = `Each option can also be set as WAYLEAVE_<OPTION>${isDaemon ? ', or in the --config file' : ''}.`;
  const parts = [
    wrap(`${summary}.`, width),
    examples && formatExamples(examples, width),
    fill(usage.match(/(?:\[[^\]]*\]|\S)+/g) ?? [], width, `Usage: wayleave ${name} `, '         ').join('\n'),
    details && wrap(details, width),
    ...formatOptions(options, width),
    wrap(sources, width),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
