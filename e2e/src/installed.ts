import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, succeed } from './checkout.ts';

export interface Installation {
  /** As for `npm install --global --prefix`. */
  prefix: string;
  /** The `wayleave` program. */
  bin: string;
  /** The package's folder. */
  folder: string;
}

/** The compiled command, packed and then installed by npm outside the checkout. The files of a test run share it. */
export async function installed(): Promise<Installation> {
  const shared = process.env.TEST_RUN_FOLDER;
  if (!shared) throw new Error('the installed command is only for tests that vitest runs');
  const prefix = join(shared, 'installed');
  if (!existsSync(prefix)) {
    const draft = await packAndInstall(join(shared, `draft-${process.pid}`));
    try {
      renameSync(draft, prefix);
    } catch (error) {
      // Another test file may have been quicker.
      if (!existsSync(prefix)) throw error;
    }
  }
  return { prefix, bin: join(prefix, 'bin/wayleave'), folder: join(prefix, 'lib/node_modules/wayleave') };
}

async function packAndInstall(cwd: string): Promise<string> {
  const manifest = JSON.parse(readFileSync(join(CHECKOUT, 'package.json'), 'utf8')) as {
    files: string[];
    scripts: { prepare?: string };
  };
  mkdirSync(cwd, { recursive: true });
  // It would build the whole workspace again, so its one other step is done here.
  delete manifest.scripts.prepare;
  await succeed(process.execPath, [join(CHECKOUT, 'tools/dist/package/bundle.js'), join(cwd, 'bundle')], { cwd });
  writeFileSync(join(cwd, 'package.json'), JSON.stringify(manifest));
  for (const path of manifest.files.filter((each) => !/^(!|bundle$)/.test(each)))
    cpSync(join(CHECKOUT, path), join(cwd, path), { recursive: true });
  const tarball = (await succeed('npm', ['pack', '--silent'], { cwd })).trim();
  const prefix = join(cwd, 'prefix');
  await succeed('npm', ['install', '--global', '--offline', '--prefix', prefix, `./${tarball}`], { cwd });
  return prefix;
}
