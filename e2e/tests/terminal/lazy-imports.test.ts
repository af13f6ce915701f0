import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { CHECKOUT, succeed } from '../../src/checkout.ts';
import { installed } from '../../src/installed.ts';

/** Each `import("…")` that can be reached from main.js, with the names that the code beside it takes. */
function lazyImportsIn(folder) {
  const present = new Set(readdirSync(folder));
  const files = new Set(['main.js']);
  const found = [];
  for (const file of files) {
    const code = readFileSync(join(folder, file), 'utf8');
    for (const [, name] of code.matchAll(/"\.\/([\w.-]+\.js)"/g)) if (present.has(name)) files.add(name);
    const lazy = /(?:\{([^{}]*)\}(?:\] = await Promise\.all\(.*| = await ))?\bimport\("([^"]+)"\)(?:\)\.(\w+))?/g;
    for (const [, pattern, path, member] of code.replace(/^\s*(\*|\/\/|\/\*).*/gm, '').matchAll(lazy)) {
      const names = member ? [member] : (pattern?.split(',').map((each) => each.split(':')[0].trim()) ?? []);
      found.push({ url: path.startsWith('.') ? pathToFileURL(join(folder, path)).href : path, names });
    }
  }
  return found;
}

const LOAD_EACH = `
  const missing = [];
  for (const { url, names } of JSON.parse(process.argv[1])) {
    const module = await import(url);
    if (Object.keys(module).every((name) => name === 'default')) missing.push(url + ': any named export');
    for (const name of names) if (module[name] === undefined) missing.push(url + ': ' + name);
  }
  console.log(JSON.stringify(missing));`;

async function checkoutBundle() {
  await succeed(process.execPath, ['tools/dist/package/bundle-checkout.js'], { cwd: CHECKOUT });
  return join(CHECKOUT, 'packages/cli/build');
}

test.each([
  ["a checkout's", checkoutBundle],
  ['the installed', async () => join((await installed()).folder, 'bundle/dist')],
])('every lazy import of %s bundle gives what the code takes from it', async (_which, bundle) => {
  const imports = lazyImportsIn(await bundle());
  expect(imports.flatMap(({ names }) => names)).toEqual(expect.arrayContaining(['upCommand', 'TomlError', 'makeX509']));
  const args = ['--input-type=module', '--eval', LOAD_EACH, JSON.stringify(imports)];
  expect(JSON.parse(await succeed(process.execPath, args, {}))).toEqual([]);
});
