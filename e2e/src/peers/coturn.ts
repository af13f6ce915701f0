import { join } from 'node:path';
import type { HostPort } from '@wayleave/core';
import { eventually, freePort, Program, run, tempDir } from '@wayleave/testkit';
import { UdpPeer } from '../pt/udp.ts';

const BINDING_REQUEST = Buffer.from(`000100002112a442${'07'.repeat(12)}`, 'hex');

/** coturn, with only STUN and only on loopback, until the test ends. It gives the port. */
export async function startStunServer(): Promise<number> {
  const [port, folder] = [await freePort(), tempDir()];
  const only =
    '-n --stun-only --no-cli --no-tcp --no-tls --no-dtls --listening-ip 127.0.0.1 --relay-ip 127.0.0.1 -m 1 -l stdout';
  const files = ['--pidfile', join(folder, 'pid'), '--db', join(folder, 'db')];
  new Program('turnserver', [...only.split(' '), '--listening-port', String(port), ...files]);
  // It says nothing when it is ready, and its client never asks twice.
  const probe = await UdpPeer.open();
  await eventually(() => {
    probe.send(BINDING_REQUEST, { host: '127.0.0.1', port });
    if (probe.received.length === 0) throw new Error('coturn does not answer');
  });
  return port;
}

/** What coturn's client prints. */
export async function askStun({ host, port }: HostPort): Promise<string> {
  return (await run('turnutils_stunclient', ['-L', '127.0.0.1', '-p', String(port), host])).stdout;
}
