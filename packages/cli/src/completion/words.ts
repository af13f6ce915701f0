import { flagName, withSecretFiles, type Command } from '@wayleave/daemon';

/** What may be offered for a value. An empty list offers nothing. */
export type Offer = 'file' | 'folder' | readonly string[];

export interface FlagWords {
  name: string;
  help: string;
  /** Absent for a switch. */
  value: Offer | undefined;
}

export interface CommandWords {
  name: string;
  summary: string;
  flags: FlagWords[];
  argument: Offer;
}

const HELP: FlagWords = { name: 'help', help: 'show examples and options', value: undefined };

/** Everything that a shell can complete, from the commands' schemas. */
export function wordsOf(commands: readonly Command[]): CommandWords[] {
  function offerFor(valueName = ''): Offer {
    if (valueName === 'FILE') return 'file';
    if (valueName === 'DIR') return 'folder';
    if (valueName === 'ROLE') return commands.filter(({ isDaemon }) => isDaemon).map(({ name }) => name);
    return /^[\w.-]+(\|[\w.-]+)+$/.test(valueName) && /[a-z\d]/.test(valueName) ? valueName.split('|') : [];
  }

  const words = commands.map(({ name, summary, options, argument }) => {
    const flags = Object.entries(withSecretFiles(options)).flatMap(([key, { spec }]) => {
      const value = spec.valueName === undefined ? undefined : offerFor(spec.valueName);
      const names = [key, ...(spec.aliases ?? []).filter((alias) => alias.length > 1)];
      return names.map((each) => ({ name: flagName(each), help: spec.help, value }));
    });
    return { name, summary, flags: [...flags, HELP], argument: offerFor(options[argument ?? '']?.spec.valueName) };
  });
  const names = commands.map(({ name }) => name);
  return [...words, { name: 'help', summary: "Show a command's examples and options", flags: [], argument: names }];
}

/** For bash and zsh. */
export const quoted = (text: string): string => `'${text.replaceAll("'", String.raw`'\''`)}'`;
