import type { CommandWords, Offer } from './words.ts';

function reply(offer: Offer): string {
  if (offer === 'file') return 'compopt -o default';
  if (offer === 'folder') return 'compopt -o dirnames';
  return `words='${offer.join(' ')}'`;
}

function casesOf({ name, flags, argument }: CommandWords): string[] {
  const everyFlag = reply(flags.map((flag) => `--${flag.name}`));
  const hasArgument = argument.length > 0;
  return [
    ...flags.flatMap((flag) => (flag.value ? `'${name} --${flag.name}') ${reply(flag.value)} ;;` : [])),
    `'${name} '*) ${hasArgument ? `if [[ $word == -* ]]; then ${everyFlag}; else ${reply(argument)}; fi` : everyFlag} ;;`,
  ];
}

export function bashScript(commands: readonly CommandWords[]): string {
  return `_wayleave() {
  local word=$2 before=$3 words=
  # Bash splits --flag=value into three words.
  [[ $before == = ]] && before=\${COMP_WORDS[COMP_CWORD - 2]}
  if ((COMP_CWORD == 1)); then
    ${reply([...commands.map(({ name }) => name), '--help', '--version'])}
  else
    case "\${COMP_WORDS[1]} $before" in
      ${commands.flatMap(casesOf).join('\n      ')}
    esac
  fi
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -F _wayleave wayleave
`;
}
