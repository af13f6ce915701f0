import { expect, test } from 'vitest';
import { wayleave } from '../../src/role.ts';

test.each([
  'jet-relay --public-url nonsense',
  'rpch-proxy --allow nonsense',
  'rpch-proxy --map nonsense',
  'tor-link --exit-allow nonsense',
  'tor-link --exit-policy nonsense',
  'rpch-client 127.0.0.1:593 --proxy nonsense',
])('"%s" names the flag', async (line) => {
  const words = line.split(' ');
  const { code, stderr } = await wayleave([...words, '--check']);
  expect(stderr).toContain(`wayleave ${words[0]}: ${words.at(-2)}: `);
  expect(code).toBe(64);
});

test.each([
  ['jet-relay --check --admin 9001 --admin 9002 --listen 9003 --listen 9004', 'admin'],
  ['status --json --no-json', 'json'],
])('"%s" works, and warns that a value is dropped', async (line, flag) => {
  const { code, stderr } = await wayleave(line.split(' '));
  expect(stderr.match(/--\S+(?= takes one value)/g)).toEqual([`--${flag}`]);
  expect(code).toBe(0);
});
