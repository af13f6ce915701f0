const PIPE_WIDTH = 80;
/** Longer lines are hard to read, however wide the terminal is. */
const MAX_WIDTH = 100;
const MIN_WIDTH = 40;

export function terminalWidth({ columns }: { columns?: number } = process.stdout): number {
  return Math.max(MIN_WIDTH, columns || Math.floor(Number(process.env.COLUMNS)) || PIPE_WIDTH);
}

/** The width to wrap prose to. */
export function textWidth(stream?: { columns?: number }): number {
  return Math.min(terminalWidth(stream), MAX_WIDTH);
}

/** Fills lines with words. The first line begins with `start`, and the others with `indent`. */
export function fill(words: readonly string[], width: number, start = '', indent = ' '.repeat(start.length)): string[] {
  const lines: string[] = [];
  let line = start + (words[0] ?? '');
  for (const word of words.slice(1)) {
    if (line.length + 1 + word.length <= width) line += ` ${word}`;
    else {
      lines.push(line);
      line = indent + word;
    }
  }
  return [...lines, line];
}

/** Wraps each line of the text under its own indent. */
export function wrap(text: string, width: number): string {
  const wrapLine = (line: string): string[] => fill(line.trim().split(' '), width, /^ */.exec(line)?.[0]);
  return text.split('\n').flatMap(wrapLine).join('\n');
}

/** Terms on the left, and their meanings from `column` on. A longer term gets a line of its own. */
export function formatTerms(terms: readonly (readonly [string, string])[], column: number, width: number): string {
  const lines = terms.flatMap(([term, meaning]) => {
    const start = `  ${term}  `;
    const words = meaning.split(' ');
    if (start.length <= column) return fill(words, width, start.padEnd(column));
    return [start.trimEnd(), ...fill(words, width, ' '.repeat(column))];
  });
  return lines.join('\n');
}
