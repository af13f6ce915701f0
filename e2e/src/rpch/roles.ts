import type { Connection } from '@wayleave/net';
import { openRoute } from '@wayleave/cli';
import { NO_TARGET } from '@wayleave/net';
import { closeLater, defer, tempFile } from '@wayleave/testkit';
import { start, type Role } from '../role.ts';

export const USER = 'alice';
export const PASSWORD = 'Passw0rd';

/** With these, every 100 kB or so brings a new channel. */
export const SMALLEST = ['--window', '8KiB', '--lifetime', '128KiB'];
export const SMALLEST_QUERY = 'window=8KiB&lifetime=128KiB';

export function startServer(...args: string[]): Promise<Role> {
  return start(['rpch-server', '--listen', '0', '--admin', '0', ...args]);
}

/** A proxy that lets `USER` reach one server. */
export function startProxy(command: `rpch-${'' | 'in' | 'out'}proxy`, server: Role, ...args: string[]): Promise<Role> {
  const users = tempFile('users', `${USER}:${PASSWORD}\n`);
  return start([command, '--listen', '0', '--admin', '0', '--allow', server.address().text, '--users', users, ...args]);
}

export function hopTo(proxy: { text: string }, server: Role, query = ''): string {
  return `rpch://${USER}:${PASSWORD}@${proxy.text}/${server.address().text}?${query}`;
}

export async function dialHop(hop: string, ca?: string): Promise<Connection> {
  const connection = await closeLater(await openRoute([hop], { ca })).dial(NO_TARGET);
  defer(() => connection.destroy());
  return connection;
}

/** One figure from a role's `/metrics`, named without its `wayleave_` prefix. */
export async function metric(role: Role, name: string): Promise<number> {
  const text = await (await fetch(`${role.adminUrl}/metrics`)).text();
  return Number(new RegExp(`^wayleave_${name}(?:\\{.*\\})? (\\S+)$`, 'm').exec(text)?.[1]);
}
