// Puts chosen loopback ports at a distance. Routing rules send their packets through delay-line.c, so no program
// needs another address, and the namespace still reaches nothing but itself.
import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { defer, isLoopbackOnly, Program } from '@wayleave/testkit';
import { compile } from './compile.ts';
import type { Timing } from './row.ts';

/** The round trip of one leg. */
export const LEG_MS = 50;

const DEVICE = 'far0';
const TABLE = 100;
/** Or the kernel's limits would set the speed. */
const SOCKET_BUFFERS = '4096 131072 33554432';

export interface PathShape {
  /** The congestion control of connections that are made over it. */
  tcp: 'bbr' | 'cubic' | 'reno';
  /** The share of packets that vanish, each way. */
  loss?: number;
  megabits?: number;
}

/** From now on, each connection to one of these ports is a leg of the path. */
export type MoveAway = (...ports: number[]) => Promise<void>;

/** Windows take many round trips to open. */
export const overDistance = ({ ms }: Timing): Timing => ({ warmMs: Math.round(2.4 * ms), ms: Math.round(1.6 * ms) });

export async function startLongPath({ tcp, loss = 0, megabits = 0 }: PathShape): Promise<MoveAway> {
  if (!isLoopbackOnly()) throw new Error('a long path needs a loopback-only namespace: use tools/in-namespace.sh');
  const line = new Program(await compile('delay-line'), [DEVICE, LEG_MS / 2, loss, megabits, LEG_MS].map(String));
  await line.waitFor(/^up$/m);
  // Large packets spare the CPU, but loss and queues act on packets of the usual size.
  const mtu = loss > 0 || megabits > 0 ? 1500 : 9000;
  // The device needs no address, not even one that IPv6 makes up.
  if (existsSync('/proc/sys/net/ipv6')) await ip(`link set ${DEVICE} addrgenmode none`);
  await ip(`link set ${DEVICE} mtu ${mtu} txqueuelen 10000 up`);
  setForNow({
    [`conf/${DEVICE}/route_localnet`]: '1',
    [`conf/${DEVICE}/accept_local`]: '1',
    [`conf/${DEVICE}/rp_filter`]: '0',
    'conf/all/rp_filter': '0',
    tcp_rmem: SOCKET_BUFFERS,
    tcp_wmem: SOCKET_BUFFERS,
    // All contenders have one address, and none may start from what the kernel learnt of another.
    tcp_no_metrics_save: '1',
  });
  await ip(`route add 127.0.0.1 dev ${DEVICE} src 127.0.0.1 table ${TABLE} congctl ${tcp}`);
  // The rule for local addresses comes before all others, unless it is moved.
  await changeRule('add', 'pref 2 lookup local');
  await changeRule('del', 'pref 0 lookup local');
  return async (...ports) => {
    for (const port of ports) {
      for (const end of ['sport', 'dport']) await changeRule('add', `pref 1 iif lo ${end} ${port} lookup ${TABLE}`);
    }
  };
}

async function ip(command: string): Promise<void> {
  await promisify(execFile)('ip', command.split(' '));
}

async function changeRule(change: 'add' | 'del', rule: string): Promise<void> {
  await ip(`rule ${change} ${rule}`);
  defer(() => ip(`rule ${change === 'add' ? 'del' : 'add'} ${rule}`));
}

function setForNow(settings: Record<string, string>): void {
  for (const [name, value] of Object.entries(settings)) {
    const file = `/proc/sys/net/ipv4/${name}`;
    const before = readFileSync(file);
    writeFileSync(file, value);
    defer(() => writeFileSync(file, before));
  }
}
