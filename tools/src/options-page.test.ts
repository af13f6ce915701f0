import { loadAllCommands } from '@wayleave/cli';
import { expect, test } from 'vitest';
import { optionsPage } from './options-page.ts';

test('the manual lists the options as they are; "npm run docs" rewrites it', async () => {
  await expect(optionsPage(await loadAllCommands())).toMatchFileSnapshot('../../docs/options.md');
});
