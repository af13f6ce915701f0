import { fileURLToPath } from 'node:url';
import { describeWithPeers, run } from '@wayleave/testkit';
import { expect, test } from 'vitest';

const MAIN = fileURLToPath(new URL('../../../tools/dist/bench/main.js', import.meta.url));

const bench = (...args: string[]) => run(process.execPath, ['--conditions=compiled', MAIN, ...args]);

describeWithPeers(['cc', 'haproxy', '/proc/self/schedstat'], 'the benchmark', () => {
  test('runs a row beside its peer, and prints figures for both', async () => {
    const { code, stdout } = await bench('proxyproto-copy', '--rounds', '1', '--seconds', '0.05');
    const lines = stdout.match(/ streams? \| HAProxy \| MB\/s \| [\d,.]+ \| [\d,.]+ \|.*\| (held|\*\*short\*\*) \|$/gm);
    expect([code, lines?.length]).toEqual([0, 2]);
  });

  test('leaves the routes of a shared network alone', async () => {
    const args = ['--conditions=compiled', MAIN, 'far', '--rounds', '1', '--seconds', '0.01'];
    const result = await run(process.execPath, args, { env: { LOOPBACK_ONLY_NAMESPACE: undefined } });
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('needs a loopback-only namespace') });
  });

  test('does not write a part of the table over the whole', async () => {
    expect(await bench('short', '--write')).toMatchObject({ code: 64, stderr: expect.stringContaining('full run') });
  });
});
