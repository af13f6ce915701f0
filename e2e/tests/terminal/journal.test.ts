import { readFileSync } from 'node:fs';
import { WAYLEAVE_BIN } from '@wayleave/cli';
import { run, tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { privateHome } from '../../src/role.ts';

/** The log of `up`, whose one role logs a warning, with JOURNAL_STREAM naming `journal`. */
async function logWith(log, journal) {
  const topology = tempFile(
    't.toml',
    '[roles.lonely]\ncommand = "rpch-inproxy"\nlisten = "http://127.0.0.1:0"\nallow-anonymous = true\n',
  );
  const line = 'JOURNAL_STREAM=$(stat -c %d:%i "$JOURNAL") exec "$@" 2>"$LOG"';
  await run('sh', ['-c', line, 'sh', process.execPath, WAYLEAVE_BIN, 'up', topology, '--once'], {
    env: { ...privateHome(), LOG: log, JOURNAL: journal },
  });
  return readFileSync(log, 'utf8');
}

test("in the journal each record has its level's priority, once, and a role's records keep theirs", async () => {
  const log = tempFile('log', '');
  const text = await logWith(log, log);
  expect(text).toMatch(/^<4>\{"level":"warn".*"msg":"lonely: no server/m);
  expect(text).toMatch(/^<6>\{"level":"info".*"msg":"lonely: ready"/m);
});

test('a log that is sent elsewhere stays plain JSON', async () => {
  expect(await logWith(tempFile('log', ''), tempFile('journal', ''))).toMatch(/^(\{"level".*\n)+$/);
});
