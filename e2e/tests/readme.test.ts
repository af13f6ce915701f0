import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { WAYLEAVE_BIN } from '@wayleave/cli';
import { describeWithPeers, freePort, Program, serve } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { CHECKOUT, readmeCommands, succeed } from '../src/checkout.ts';
import { privateHome } from '../src/role.ts';

describeWithPeers(['curl', 'git'], 'the README', () => {
  test('leads from a relay to a working link', async () => {
    const web = await serve(createServer((_, response) => response.end('from behind NAT')));
    const ports = { 8000: web.port, 7171: await freePort(), 2222: await freePort() };
    const env = privateHome();
    const programs = [];
    for (const line of readmeCommands()[1]) {
      const command = line
        .replace(/:(\d{4})/g, (_, port) => `:${ports[port]}`)
        .replace(/^wayleave/, `exec node ${WAYLEAVE_BIN}`);
      const program = new Program('sh', ['-c', command], { env });
      programs.push(program);
      if (line.startsWith('wayleave')) await program.waitFor(/"msg":"ready"/);
      if (line.includes('prints a jet:// link')) [env.LINK] = await program.waitFor(/^jet:\S+/);
    }
    expect([await programs.at(-1).exited, programs.at(-1).stdout]).toEqual([0, 'from behind NAT']);
  });

  test('and the manual link only to files and headings that exist', async () => {
    const pages = (await succeed('git', ['ls-files', '*.md'], { cwd: CHECKOUT })).trim().split('\n');
    const anchorsOf = (file) =>
      [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = pages.flatMap((page) =>
      [...readFileSync(join(CHECKOUT, page), 'utf8').matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)]
        .filter(([, path, anchor]) => {
          const file = join(CHECKOUT, path ? join(dirname(page), path) : page);
          return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
        })
        .map(([link]) => `${page}: ${link}`),
    );
    expect(broken).toEqual([]);
  });
});
