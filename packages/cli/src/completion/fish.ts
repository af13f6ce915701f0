import type { CommandWords, Offer } from './words.ts';

const quoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;

function offered(offer: Offer): string {
  if (offer === 'file') return '-F';
  return `-f -a ${quoted(offer === 'folder' ? '(__fish_complete_directories (commandline -ct))' : offer.join(' '))}`;
}

function rulesOf({ name, summary, flags, argument }: CommandWords): string[] {
  const within = `-n '__wayleave_runs ${name}'`;
  return [
    `-n __fish_use_subcommand -a ${name} -d ${quoted(summary)}`,
    `${within} ${offered(argument)}`,
    ...flags.map(
      ({ name: flag, help, value }) => `${within} -l ${flag}${value ? ` -r ${offered(value)}` : ''} -d ${quoted(help)}`,
    ),
  ];
}

export function fishScript(commands: readonly CommandWords[]): string {
  const rules = ['-f', ...commands.flatMap(rulesOf)];
  return `function __wayleave_runs
    set -l words (commandline -opc)
    test "$words[2]" = $argv[1]
end
${rules.map((rule) => `complete -c wayleave ${rule}`).join('\n')}
`;
}
