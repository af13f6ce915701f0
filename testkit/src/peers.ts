import { existsSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { delimiter, isAbsolute, join } from 'node:path';
import { beforeAll, describe, expect } from 'vitest';

/** Name this among a suite's peers, in a `*.netns.test.ts` file, for programs that must not see the network. */
export const LOOPBACK_ONLY = 'a loopback-only network namespace';

export function findProgram(name: string): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/sbin'];
  return (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

export function isLoopbackOnly(): boolean {
  return process.env.LOOPBACK_ONLY_NAMESPACE === '1' && Object.keys(networkInterfaces()).join() === 'lo';
}

/** A suite that needs real programs or files. Without them it is skipped by name, or fails when `CI=true`. */
export function describeWithPeers(peers: readonly string[], title: string, suite: () => void): void {
  const missing = peers.filter((peer) => (peer === LOOPBACK_ONLY ? !isLoopbackOnly() : !findProgram(peer))).join(', ');
  const mustRun = process.env.CI === 'true';
  describe.skipIf(missing !== '' && !mustRun)(missing ? `${title} (needs ${missing})` : title, () => {
    beforeAll(() => expect(missing, 'peers that CI must provide').toBe(''));
    suite();
  });
}
