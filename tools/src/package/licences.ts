import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Metafile } from 'esbuild';
import { root } from './bundle-options.ts';

/** Puts the licence of every library in a bundle beside it. */
export async function writeLicences(bundle: string, { inputs }: Metafile): Promise<void> {
  const folders = new Set(
    Object.keys(inputs).flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []),
  );
  const notices = [...folders].sort().map(async (folder) => {
    const files = (await readdir(join(root, folder))).filter((name) => /^(licen[sc]e|notice|copying)/i.test(name));
    const texts = await Promise.all(files.map((name) => readFile(join(root, folder, name), 'utf8')));
    return `=== ${folder.replace(/^.*node_modules\//, '')}\n\n${texts.join('\n')}\n`;
  });
  await writeFile(join(bundle, 'THIRD-PARTY-LICENSES.txt'), (await Promise.all(notices)).join('\n'));
}
