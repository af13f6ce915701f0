import { describeWithPeers, run } from '@wayleave/testkit';
import { beforeAll, expect, test } from 'vitest';
import { installed } from '../../src/installed.ts';
import { Terminal } from '../../src/terminal.ts';

let bin: string;
beforeAll(async () => void ({ bin } = await installed()), 120_000);

const tooLong = (text: string, width: number) => text.split('\n').filter((line) => line.length > width);

describeWithPeers(['script'], 'help', () => {
  test.each([[[]], [['connect', '--help']]])('%j begins with examples and fits the terminal', async (args) => {
    const terminal = new Terminal([bin, ...args], { env: { COLUMNS: '200' } });
    expect(await terminal.exited).toBe(0);
    expect(terminal.screen.split('\n\n')[1]).toMatch(/^Examples:\n {2}# .*\n {2}wayleave /);
    expect(tooLong(terminal.screen, 80)).toEqual([]);
  });

  test('a person who gives nothing is shown an example', async () => {
    const terminal = new Terminal([bin, 'proxyproto']);
    expect(await terminal.exited).toBe(64);
    expect(terminal.screen).toMatch(/--listen is missing.*\n\nFor example:\n {2}wayleave proxyproto --listen /);
  });
});

test("a command's own options come before the shared ones, at the width that COLUMNS gives", async () => {
  const { stdout } = await run(bin, ['proxyproto', '--help'], { env: { COLUMNS: '50' } });
  expect(stdout).toMatch(/^Options:\n {2}--listen .*^Dialling out:\n {2}--via .*^Running as a service:\n/ms);
  expect(tooLong(stdout, 50)).toEqual([]);
});

test.each([
  ['relay', /no command "relay"; did you mean "jet-relay"\?/],
  ['--listen 80', /the command comes before its options/],
  ['connect', /nowhere to go; give the jet:\/\/ link/],
  ['connect web', /neither a link nor an address; give the jet:\/\/ link/],
  ['probe', /HOP is missing; give a link, or hops and then the target$/],
  ['expose', /(HOST:PORT|SERVICE) is missing; give the service/],
  ['unit', /ROLE is missing; give the command to run$/],
  ['completion', /the argument is missing; give the name of your shell$/],
  ['tor-hop http://127.0.0.1:1', /not a tor:\/\/ hop; give one, or a descriptor file/],
  ['proxyproto 8000 9000', /argument 1 belongs to no option; put each value after its option, as in --listen ADDR/],
  ['proxyproto --listen', /--listen needs a value; write --listen ADDR/],
  ['proxyproto --listen 0 --to 80', /--to: "80" is not an address; write HOST:PORT, such as 127.0.0.1:80$/],
  ['proxyproto --listen 0 --to http://localhost:80', /write HOST:PORT, with no scheme or path/],
  ['pt-client obfs4://127.0.0.1:1?cert=secret', /^[^?]*give a link after --bridge[^?]*$/],
  ['completion sh', /^wayleave completion: the argument: "sh" is not one of bash, zsh, fish$/],
  ['up a.toml b.toml', /argument 2 belongs to no option; give one FILE/],
  ['jet-relay --port 80', /no option --port; did you mean --listen\?/],
  ['jet-relay --listen https://127.0.0.1:0', /cannot listen on https:\/\/; use tcp:/],
])('"wayleave %s" says what is wrong and what to type, in one line', async (line, message) => {
  const { code, stdout, stderr } = await run(bin, line.split(' '));
  expect([code, stdout, ...stderr.split('\n')]).toEqual([64, '', expect.stringMatching(message), '']);
});
