import { resolveOptions } from '@wayleave/daemon';
import { tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { loadAllCommands, loadCommand } from './index.ts';
import { FIRST_EXAMPLES } from './overview.ts';

const commands = await loadAllCommands();
const lines = [...FIRST_EXAMPLES, ...commands.flatMap(({ examples = [] }) => examples)].map(([, line]) => line);

test('every command has an example of itself', () => {
  const lacking = commands.filter(({ name, examples }) => !examples?.[0]?.[1].includes(`wayleave ${name}`));
  expect(lacking.map(({ name }) => name)).toEqual([]);
});

/** Stands in for what the reader is expected to have. */
function provided(word: string): string {
  if (/\$(LINK|HOP)$/.test(word)) return word.replace(/\$\w+$/, 'obfs4://127.0.0.1:1');
  return /^\w+\.(pem|key|txt)$/.test(word) ? tempFile(word, 'name:a-password-that-is-long-enough-for-a-key') : word;
}

test.each([...new Set(lines)])('the example parses: %s', async (line) => {
  const inner = /(?:\$\(|=")(wayleave [^)"]*)/.exec(line)?.[1] ?? line.replace(/ > .*/, '');
  const [program, name, ...argv] = inner.replace(/['"]/g, '').split(' ').map(provided);
  expect(program).toBe('wayleave');
  const { options, argument } = await loadCommand(name === 'pt' ? `pt${argv[0]}` : name);
  await expect(resolveOptions(options, { argv, argument, env: {} })).resolves.toBeTypeOf('object');
});
