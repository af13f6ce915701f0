import type { Socket } from 'node:net';
import { TRANSPORTS } from '@wayleave/core/jet';
import { connectTo, createAuthority, readBytes, type TestAddress } from '@wayleave/testkit';
import { start, type Role } from '../role.ts';

/** A relay with a tcp and a ws listener. */
export function startRelay(...flags: string[]): Promise<Role> {
  return start(['jet-relay', '--listen', 'tcp://127.0.0.1:0', '--listen', 'ws://127.0.0.1:0', ...flags]);
}

/** A relay on all four transports, and the flags with which a peer trusts its certificate. */
export async function startTlsRelay(...flags: string[]): Promise<{ relay: Role; trust: string[] }> {
  const authority = await createAuthority();
  const { certFile, keyFile } = await authority.issue();
  const listeners = TRANSPORTS.flatMap((transport) => ['--listen', `${transport}://127.0.0.1:0`]);
  const relay = await start(['jet-relay', ...listeners, '--tls-cert', certFile, '--tls-key', keyFile, ...flags]);
  return { relay, trust: ['--ca', authority.caFile] };
}

export function startExpose(service: TestAddress, relayUrl: string, ...flags: string[]): Promise<Role> {
  return start(['expose', service.text, '--relay', relayUrl, '--name', 'demo', ...flags]);
}

/** `wayleave connect --listen`. Its `open` makes one connection through it. */
export async function startConnect(link: string, ...flags: string[]): Promise<Role & { open(): Promise<Socket> }> {
  const role = await start(['connect', link, '--listen', '0', ...flags]);
  return Object.assign(role, { open: () => connectTo(role.address()) });
}

/** Needs `--admin`. */
export async function metric(role: Role, name: string): Promise<number> {
  const text = await (await fetch(`${role.adminUrl}/metrics`)).text();
  return Number(new RegExp(`^wayleave_${name}(?:\\{.*\\})? (\\S+)$`, 'm').exec(text)?.[1]);
}

/** The codes of whatever the roles warned of. */
export function complaints(...roles: Role[]): unknown[] {
  return roles.flatMap(({ records }) =>
    records.filter(({ level }) => /warn|error/.test(level)).map(({ code }) => code),
  );
}

/** A connection to an echo that has carried bytes both ways, and stays open. */
export async function openStream(local: { open(): Promise<Socket> }): Promise<Socket> {
  const client = await local.open();
  client.write('ready');
  await readBytes(client, 5);
  return client;
}
