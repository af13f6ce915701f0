import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describeWithPeers, eventually, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { installed } from '../../src/installed.ts';
import { Terminal } from '../../src/terminal.ts';

/** What is typed before Tab, and the line that the shell then holds. */
const CASES = [
  ['exp', 'expose'],
  ['expose --api-key-f', 'expose --api-key-file'],
  ['jet-relay --log-level wa', 'jet-relay --log-level warn'],
  ['jet-relay --log-level=de', 'jet-relay --log-level=debug'],
  ['jet-relay --config sam', 'jet-relay --config sample.toml'],
  ['jet-relay --listen sam', 'jet-relay --listen sam'],
  ['up sam', 'up sample.toml'],
  ['unit tor-', 'unit tor-link'],
  ['help compl', 'help completion'],
];

/** Each shell loads the script, and then replaces the command with one that prints its arguments. */
const POSIX_ECHO = 'wayleave() { echo "<<$*>>"; }';
const SHELLS = {
  bash: [['bash', '--norc'], `eval "$(wayleave completion bash)"; ${POSIX_ECHO}`],
  zsh: [['zsh', '-f'], `autoload compinit; compinit -u -D; eval "$(wayleave completion zsh)"; ${POSIX_ECHO}`],
  'zsh, from $fpath': [
    ['zsh', '-f'],
    `wayleave completion zsh > _wayleave; fpath+=$PWD; autoload compinit; compinit -u -D; ${POSIX_ECHO}`,
  ],
  fish: [['fish', '--no-config'], 'wayleave completion fish | source; function wayleave; echo "<<$argv>>"; end'],
};

describeWithPeers(['script', 'bash', 'zsh', 'fish'], 'completion', () => {
  test.each(Object.entries(SHELLS))('Tab completes commands, flags and values in %s', async (_, [shell, setUp]) => {
    const { bin } = await installed();
    const cwd = tempDir();
    writeFileSync(join(cwd, 'sample.toml'), '');
    const terminal = new Terminal(shell, { cwd, env: { HOME: cwd, PATH: `${dirname(bin)}:${process.env.PATH}` } });
    const printed = () => [...terminal.stdout.matchAll(/<<([^$>]*)>>/g)].map(([, line]) => line);
    terminal.child.stdin.write(`${String(setUp)}; wayleave ready\n`);
    await terminal.waitFor(/<<ready>>/);
    for (const [typed, line] of CASES) {
      const before = printed().length;
      terminal.child.stdin.write(`wayleave ${typed}\t\n`);
      await eventually(() => expect(printed().length).toBeGreaterThan(before));
      // zsh leaves the = of a flag that takes a value.
      expect(printed().at(-1).replace(/=$/, '')).toBe(line);
    }
    terminal.child.stdin.write('exit\n');
    await terminal.exited;
  });
});
