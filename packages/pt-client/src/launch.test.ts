import { ManualClock, eventually, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { launchPtClient } from './index.ts';

const launch = (script: string, options = {}) =>
  launchPtClient({ command: ['sh', '-c', script], transports: ['a'], state: tempDir(), ...options });

test('messages are read from both pipes, and unknown keywords are skipped', async () => {
  const keywords = [];
  const script = `echo VERSION 2; echo WEATHER fine; echo "CMETHOD-ERROR b no $TOR_PT_CLIENT_TRANSPORTS" >&2
    echo CMETHOD a STUN [::1]:9; echo CMETHODS DONE; cat`;
  const program = await launch(script, { onMessage: ({ keyword }) => keywords.push(keyword) });
  await program.close();
  expect([program.version, await program.exited, keywords.length]).toEqual(['2', 0, 4]);
  expect([...program.methods]).toEqual([['a', { mode: 'STUN', address: { host: '::1', port: 9 } }]]);
  await expect(program.dial('b://127.0.0.1:1')).rejects.toThrow('cannot dial through b: no a');
});

test.for([
  ['echo VERSION-ERROR no-version >&2', {}, 'PT_VERSION_ERROR'],
  ['echo VERSION 1; echo ENV-ERROR no state', {}, 'PT_ENV_ERROR'],
  ['echo VERSION 7; echo CMETHODS DONE', {}, 'PT_BAD_MESSAGE'],
  ['echo VERSION 1; echo CMETHODS DONE', { proxy: 'http://127.0.0.1:1' }, 'PT_PROXY_ERROR'],
  ['exit 3', {}, 'PT_EXITED'],
  ['cat', { timeoutMs: 1 }, 'TIMEOUT'],
  ['', { command: ['/no/such/program'] }, 'PT_NOT_LAUNCHED'],
] as const)('a program that does "%s" with %j fails with %s', async ([script, options, code]) => {
  await expect(launch(script, options)).rejects.toHaveProperty('code', code);
});

test.for([
  ['', 2000, 'SIGTERM'],
  ['trap "" TERM;', 4000, 'SIGKILL'],
] as const)('one that ignores its stdin and does "%s" is ended after %i ms', async ([trap, ms, signal]) => {
  const clock = new ManualClock();
  const program = await launch(`${trap} echo VERSION 1; echo CMETHODS DONE; exec sleep 200`, { clock });
  const closed = program.close();
  await eventually(() => expect(clock.pendingTimers).toBe(2));
  clock.advance(ms);
  await closed;
  expect(await program.exited).toBe(signal);
});
