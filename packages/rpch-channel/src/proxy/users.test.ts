import { fileURLToPath } from 'node:url';
import { readTextFile } from '@wayleave/daemon';
import { tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { Users } from './users.ts';

const sample = readTextFile(fileURLToPath(new URL('../../fixtures/users', import.meta.url)));

test.each([
  ['as committed', sample],
  ['with a BOM and CRLF', `\ufeff${sample.replaceAll('\n', '\r\n')}`],
  ['in UTF-16', Buffer.from(`\ufeff${sample}`, 'utf16le')],
  ['with stray spaces', sample.replace(/^(\S+?):(.*)$/gm, ' \t$1 : $2  ')],
])('the sample file opens %s', (_, contents) => {
  const users = new Users(readTextFile(tempFile('users', contents)));
  const accepts = (login, password) => users.hasPassword(users.nameOf(login), password);
  expect(accepts('Alice', 'correct horse: battery')).toBe(true);
  expect(accepts('ANYWHERE\\alice', 'correct horse: battery')).toBe(true);
  expect(accepts('corp\\bob', 'Password')).toBe(true);
  expect([accepts('other\\bob', 'Password'), accepts('alice', 'Password'), accepts('nobody', '')]).not.toContain(true);
});

test.each([
  ['hunter2', 'line 1: not a user'],
  ['\nalice:', 'line 2: not a user'],
  ['alice:$nt$hunter2', 'line 1: not an NT hash'],
  ['alice:hunter2\nALICE:hunter2', 'line 2: this user is listed already'],
])('%j is refused by its line number, and not quoted', (text, message) => {
  expect(() => new Users(text, 'users.txt')).toThrow(expect.objectContaining({ message: `users.txt, ${message}` }));
});
