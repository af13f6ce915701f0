import { quoted, type CommandWords, type FlagWords, type Offer } from './words.ts';

function action(offer: Offer): string {
  if (offer === 'file') return '_files';
  if (offer === 'folder') return '_files -/';
  return `( ${offer.join(' ')})`;
}

function flagSpec({ name, help, value }: FlagWords): string {
  const description = `[${help.replace(/[[\]\\]/g, '\\$&')}]`;
  return value ? `*--${name}=${description}:value:${action(value)}` : `--${name}${description}`;
}

function caseOf({ name, flags, argument }: CommandWords): string {
  const specs = [...flags.map(flagSpec), `*:argument:${action(argument)}`];
  return `${name}) _arguments ${specs.map(quoted).join(' \\\n      ')} ;;`;
}

export function zshScript(commands: readonly CommandWords[]): string {
  return `#compdef wayleave
_wayleave() {
  if ((CURRENT == 2)); then
    local -a names=(
      ${commands.map(({ name, summary }) => quoted(`${name}:${summary}`)).join('\n      ')}
    )
    _describe command names
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
    ${commands.map(caseOf).join('\n    ')}
  esac
}
# Loaded from $fpath, this file is the function's first call. Sourced, it only registers it.
if [[ $funcstack[1] == _wayleave ]]; then _wayleave "$@"; else compdef _wayleave wayleave; fi
`;
}
