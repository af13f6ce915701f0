import { Socket } from 'node:net';
import { defer } from '@wayleave/testkit';
import { beforeEach, expect, test, vi } from 'vitest';
import { clientCertificateError } from './socket-internals.ts';

async function pathsOn(version) {
  vi.spyOn(process, 'versions', 'get').mockReturnValue({ ...process.versions, node: version });
  vi.resetModules();
  const { dataPath, spliceAddon } = await import('./probe.ts');
  return dataPath() === 'fast' ? 'fast' : { addon: spliceAddon() };
}

const PORTABLE = { addon: undefined };

beforeEach(() => {
  vi.stubEnv('WAYLEAVE_FAST_PATH', undefined);
  defer(() => [vi.unstubAllEnvs(), vi.restoreAllMocks()]);
});

test('the fast path is on for a tested Node, and for a newer one only on request', async () => {
  expect([await pathsOn('24.0.0'), await pathsOn('99.0.0')]).toEqual(['fast', PORTABLE]);
  vi.stubEnv('WAYLEAVE_FAST_PATH', '1');
  expect(await pathsOn('99.0.0')).toBe('fast');
});

test('it is off, even on request, where a socket lacks what it uses', async () => {
  vi.stubEnv('WAYLEAVE_FAST_PATH', '1');
  vi.spyOn(Socket.prototype, 'connect').mockReturnThis();
  expect(await pathsOn('24.0.0')).toEqual(PORTABLE);
});

test.for([null, {}, { verifyError() {} }])(
  'a client certificate is refused where Node gives no verdict: %o',
  (handle) => {
    expect(clientCertificateError({ _handle: handle })).toBeInstanceOf(Error);
  },
);
