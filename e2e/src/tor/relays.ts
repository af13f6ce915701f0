import type { Connection } from '@wayleave/net';
import { closeLater } from '@wayleave/testkit';
import { createTorClient, type TorClientOptions } from '@wayleave/tor-link';
import { start, type Role } from '../role.ts';

export const EXIT_TO_LOOPBACK = ['--exit-allow', '127.0.0.1:*'];

/** A `wayleave tor-link` process on a free port. */
export function startRelay(...flags: string[]): Promise<Role> {
  return start(['tor-link', '--listen', '0', ...flags]);
}

/** Three of them, of which the last exits to loopback. */
export function startPath(): Promise<[Role, Role, Role]> {
  return Promise.all([startRelay(), startRelay(), startRelay(...EXIT_TO_LOOPBACK)]);
}

/** One stream over a circuit of its own, until the test ends. */
export function dialThrough(
  hops: readonly string[],
  target: { host: string; port: number },
  options: Omit<TorClientOptions, 'hops'> = {},
): Promise<Connection> {
  return closeLater(createTorClient({ ...options, hops })).dial(target);
}
