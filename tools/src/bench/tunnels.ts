// Two peers that both dial out to a server in the middle: JET over wss, and `ssh -R` plus `ssh -L`.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect as connectTls } from 'node:tls';
import { startSshd } from '@wayleave/e2e/peers/openssh';
import { start, type Role } from '@wayleave/e2e/role';
import { createAuthority, freePort, Program } from '@wayleave/testkit';
import type { MoveAway } from './long-path.ts';
import { pidOf } from './processes.ts';

export const SSH_BOTH_WAYS = '`ssh -R` plus `ssh -L`';
export const FASTEST_SSH = [
  '-c',
  'aes128-gcm@openssh.com',
  '-o',
  'Compression=no',
  '-o',
  'KexAlgorithms=curve25519-sha256',
];

/** A client's peer, which listens on `port`. */
export interface Entrance {
  port: number;
  pid: number;
}

export interface Tunnel {
  /** Of the peer beside the service. */
  servicePid: number;
  enter(): Promise<Entrance>;
}

interface JetTunnel extends Tunnel {
  /** What the relay agrees on with a client that has Node's defaults. */
  tlsGroup: string;
  /** Kills the relay, waits for `meanwhile`, and ends when a new relay is ready. */
  replaceRelay(meanwhile: () => Promise<unknown>): Promise<void>;
}

interface SshTunnel extends Tunnel {
  /** A new ssh whose stdio reaches the service. */
  dial(): Program;
}

export async function jetTunnel(service: string, moveAway?: MoveAway): Promise<JetTunnel> {
  const [authority, port] = [await createAuthority(), await freePort()];
  const { certFile, keyFile } = await authority.issue();
  const [url, trust] = [`wss://127.0.0.1:${port}`, ['--ca', authority.caFile]];
  const startRelay = (): Promise<Role> =>
    start(['jet-relay', '--listen', url, '--tls-cert', certFile, '--tls-key', keyFile]);
  let relay = await startRelay();
  const tlsGroup = await tlsGroupAt(port, authority.caFile);
  await moveAway?.(port);
  const exposer = await start(['expose', service, '--relay', url, ...trust]);
  return {
    tlsGroup,
    servicePid: pidOf(exposer),
    async enter() {
      const role = await start(['connect', exposer.link, '--listen', '0', ...trust]);
      return { port: role.address().port, pid: pidOf(role) };
    },
    async replaceRelay(meanwhile) {
      await relay.stop('SIGKILL');
      await meanwhile();
      relay = await startRelay();
    },
  };
}

async function tlsGroupAt(port: number, caFile: string): Promise<string> {
  const socket = connectTls({ host: '127.0.0.1', port, ca: readFileSync(caFile) });
  await once(socket, 'secureConnect');
  const { name = 'a group that Node does not name' } = (socket.getEphemeralKeyInfo() ?? {}) as { name?: string };
  socket.destroy();
  return name;
}

export async function sshTunnel(service: string, moveAway?: MoveAway): Promise<SshTunnel> {
  const [sshd, middle] = [await startSshd(), `127.0.0.1:${await freePort()}`];
  await moveAway?.(sshd.port);
  const common = [...sshd.clientArgs, ...FASTEST_SSH, '-o', 'ExitOnForwardFailure=yes', '-p', String(sshd.port)];
  async function forward(...flags: string[]): Promise<number> {
    // Not -N, since sshd turns Nagle's algorithm off only once it runs a command.
    const ssh = new Program('ssh', [...common, ...flags, '127.0.0.1', 'echo forwarding; exec cat']);
    await ssh.waitFor(/^forwarding$/m);
    return pidOf(ssh);
  }
  return {
    servicePid: await forward('-R', `${middle}:${service}`),
    async enter() {
      const port = await freePort();
      return { port, pid: await forward('-L', `127.0.0.1:${port}:${middle}`) };
    },
    dial: () => new Program('ssh', [...common, '-W', middle, '127.0.0.1']),
  };
}
