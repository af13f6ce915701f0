import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { defer, run } from '@wayleave/testkit';
import { CHECKOUT, succeed } from '../checkout.ts';

export const MACHINE_PEERS = ['systemd-nspawn', 'nsenter', 'unshare', 'pgrep'];

/** Runs a script as root in the machine, and gives its stdout. It rejects at the first command that fails. */
export type MachineShell = (script: string) => Promise<string>;

/** A container whose PID 1 is systemd, with an npm prefix as its `/usr/local`. It takes root. */
export async function bootMachine(prefix: string): Promise<MachineShell> {
  // Not a `Program`, which is killed outright: the script has to clean up.
  const boot = spawn('sh', [join(CHECKOUT, 'e2e/src/daemon/boot-systemd.sh'), prefix, process.execPath]);
  const complaints = text(boot.stderr);
  const closed = once(boot, 'close');
  defer(async () => {
    boot.stdin.destroy();
    await closed;
  });
  const nspawn = String((await Promise.race([once(boot.stdout, 'data'), closed]))[0]).trim();

  let init = '';
  const shell: MachineShell = (script) => {
    const path = 'PATH=/opt/node:/usr/local/bin:/usr/sbin:/usr/bin';
    return succeed('nsenter', ['--target', init, '--all', 'env', '-i', path, 'bash', '-ec', script], {});
  };
  while (boot.exitCode === null && (await run('ps', ['-p', nspawn])).code === 0) {
    init = (await run('pgrep', ['--parent', nspawn, '--exact', 'systemd'])).stdout.trim();
    if (init && (await shell('systemctl is-active basic.target').catch(() => ''))) return shell;
    await sleep(200);
  }
  boot.stdin.destroy();
  throw new Error(`systemd did not boot\n${await complaints}`);
}
