import { stripVTControlCharacters } from 'node:util';
import { Program, type ProgramOptions } from '@wayleave/testkit';
import { privateHome } from './role.ts';

const quoted = (word: string): string => `'${word.replaceAll("'", String.raw`'\''`)}'`;

/** A program on a pseudo-terminal of 80 by 24, as a person runs it. It needs the peer `script`. */
export class Terminal extends Program {
  constructor(command: readonly string[], { env, cwd }: ProgramOptions = {}) {
    const line = `stty cols 80 rows 24; exec ${command.map(quoted).join(' ')}`;
    const own = { SHELL: '/bin/sh', TERM: 'xterm', NO_COLOR: '1', FORCE_COLOR: undefined };
    super('script', ['-qec', line, '/dev/null'], { cwd, env: { ...privateHome(), ...own, ...env } });
  }

  /** What stays on the screen, from stdout and stderr both: a line that was written over counts in its last form. */
  get screen(): string {
    return stripVTControlCharacters(this.stdout.replace(/\r+\n/g, '\n').replace(/^[^\n]*\r/gm, ''));
  }

  /** Presses Ctrl-C, and waits for the exit. */
  interrupt(): Program['exited'] {
    this.child.stdin.write('\x03');
    return this.exited;
  }
}
