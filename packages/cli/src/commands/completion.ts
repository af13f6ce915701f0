import { defineTool, ExitCode, option, type Command } from '@wayleave/daemon';
import { bashScript } from '../completion/bash.ts';
import { fishScript } from '../completion/fish.ts';
import { wordsOf } from '../completion/words.ts';
import { zshScript } from '../completion/zsh.ts';

const SCRIPTS = { bash: bashScript, zsh: zshScript, fish: fishScript };

export function completionCommand(loadAllCommands: () => Promise<Command[]>): Command {
  return defineTool({
    name: 'completion',
    summary: 'Print the script that lets a shell complete commands and options',
    usage: 'bash|zsh|fish',
    examples: [
      ['For bash, add this to ~/.bashrc', 'eval "$(wayleave completion bash)"'],
      ['For zsh, add this to ~/.zshrc, after compinit', 'eval "$(wayleave completion zsh)"'],
      ['For fish, run this once', 'wayleave completion fish > ~/.config/fish/completions/wayleave.fish'],
    ],
    options: {
      shell: option
        .choice(['bash', 'zsh', 'fish'], 'the name of your shell; usually given as a bare argument')
        .required(),
    },
    argument: 'shell',

    async run({ shell }) {
      process.stdout.write(SCRIPTS[shell](wordsOf(await loadAllCommands())));
      return ExitCode.ok;
    },
  });
}
