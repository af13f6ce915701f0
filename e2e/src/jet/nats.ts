// A small internet of network namespaces. None of them has a link to the test's own, or to anything beyond.
import { findProgram, Program, run, type ProgramResult } from '@wayleave/testkit';
import { WAYLEAVE_BIN } from '@wayleave/cli';
import { privateHome, start, type Role } from '../role.ts';

export const NAT_PEERS = ['ip', 'nft', 'nsenter', 'unshare'];

/** Punching refuses the ranges for documentation, like every address that is not public. */
const PUBLIC = '11.0';
export const RELAY_IP = `${PUBLIC}.0.1`;

/** The developer's own proxy would rule punching out. */
const NO_PROXY = { https_proxy: '', HTTPS_PROXY: '', all_proxy: '', ALL_PROXY: '', http_proxy: '' };

export class Namespace {
  readonly pid: number | undefined;

  private constructor(pid: number | undefined) {
    this.pid = pid;
  }

  static async create(): Promise<Namespace> {
    const holder = new Program('unshare', ['--net', 'sh', '-c', 'echo made && exec cat']);
    await holder.waitFor(/made/);
    const namespace = new Namespace(holder.child.pid);
    await namespace.shell('ip link set lo up');
    return namespace;
  }

  async shell(script: string): Promise<string> {
    const env = { PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
    const { code, stdout, stderr } = await run('nsenter', [...this.#enter, 'sh', '-ec', script], { env });
    if (code !== 0) throw new Error(`${script}\n${stderr}`);
    return stdout;
  }

  start(args: readonly string[], env?: Record<string, string>): Promise<Role> {
    const launcher = [findProgram('nsenter') ?? 'nsenter', ...this.#enter, process.execPath] as const;
    return start(args, { launcher, env: { ...NO_PROXY, ...env } });
  }

  wayleave(args: readonly string[], env?: Record<string, string>): Promise<ProgramResult> {
    const command = [...this.#enter, process.execPath, WAYLEAVE_BIN, ...args];
    return run('nsenter', command, { env: { ...privateHome(), ...NO_PROXY, ...env } });
  }

  get #enter(): string[] {
    return ['--target', String(this.pid), '--net'];
  }
}

/** A router that has `RELAY_IP` itself. */
export async function createInternet(): Promise<Namespace> {
  const internet = await Namespace.create();
  await internet.shell(`ip address add ${RELAY_IP}/32 dev lo; echo 1 > /proc/sys/net/ipv4/ip_forward`);
  return internet;
}

/** A host behind a NAT of its own, which drops whatever it did not ask for. Each needs a different `number`. */
export async function createHome(
  internet: Namespace,
  number: number,
  { randomPorts = false } = {},
): Promise<Namespace> {
  const [nat, host] = await Promise.all([Namespace.create(), Namespace.create()]);
  const street = `${PUBLIC}.${number}`;
  await internet.shell(`
    ip link add home${number} up type veth peer name wan netns ${nat.pid}
    ip address add ${street}.1/24 dev home${number}`);
  await nat.shell(`
    ip link add lan up type veth peer name eth netns ${host.pid}
    ip address add 192.168.0.1/24 dev lan
    ip address add ${street}.2/24 dev wan
    ip link set wan up
    ip route add default via ${street}.1
    echo 1 > /proc/sys/net/ipv4/ip_forward
    nft 'table ip home {
      chain out { type nat hook postrouting priority srcnat; oifname wan masquerade ${randomPorts ? 'fully-random' : ''}; }
      chain in { type filter hook input priority filter; iifname wan drop; }
    }'`);
  await host.shell(`
    ip address add 192.168.0.2/24 dev eth
    ip link set eth up
    ip route add default via 192.168.0.1`);
  return host;
}
