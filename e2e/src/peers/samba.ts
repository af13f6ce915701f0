import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { freePort, Program, run, tempDir, waitForPort } from '@wayleave/testkit';

const LIBEXEC = '/usr/libexec/samba';
const FOLDERS = {
  'private dir': 'private',
  'lock directory': 'lock',
  'state directory': 'state',
  'cache directory': 'cache',
  'pid directory': 'pid',
  'ncalrpc dir': 'ncalrpc',
};

export const SAMBA_PROGRAMS = [`${LIBEXEC}/samba-dcerpcd`, 'pdbedit'];
export const ENDPOINT_MAPPER_PORT = 135;

export interface Samba {
  /** Of srvsvc, which lists the shares. One of them is `demo`. */
  port: number;
  configFile: string;
  user: string;
  password: string;
  domain: string;
}

/**
 * Samba's stand-alone DCE/RPC host on 127.0.0.1, until the test ends. Its endpoint mapper always takes port 135, so
 * it needs a network namespace, and only one can run there at a time.
 */
export async function startSamba(): Promise<Samba> {
  const home = tempDir();
  chmodSync(home, 0o755);
  const folder = (name: string): string => {
    mkdirSync(join(home, name), { mode: 0o755 });
    return join(home, name);
  };
  const samba = {
    port: await freePort(),
    configFile: join(home, 'smb.conf'),
    user: userInfo().username,
    password: 'S4mba-secret',
    domain: 'TESTGROUP',
  };
  const folders = Object.entries(FOLDERS).map(([key, name]) => `${key} = ${folder(name)}`);
  const logs = folder('log');
  const config = `[global]
server role = standalone server
netbios name = RPCHTEST
workgroup = ${samba.domain}
interfaces = 127.0.0.1
bind interfaces only = yes
rpc start on demand helpers = no
${folders.join('\n')}
log file = ${logs}/%m.log
load printers = no
disable spoolss = yes

[demo]
path = ${folder('share')}
`;
  writeFileSync(samba.configFile, config);
  const input = `${samba.password}\n`.repeat(2);
  const account = await run('pdbedit', ['-s', samba.configFile, '-a', '-t', '-u', samba.user], { input });
  if (account.code !== 0) throw new Error(`pdbedit failed: ${account.stderr}`);

  // Left alone, Samba hands out ports in whatever order its workers answer. This adds one to the worker's endpoints.
  const worker = join(home, 'rpcd_classic');
  const pinned = `#!/bin/sh
case " $* " in
  *" --list-interfaces "*) ${LIBEXEC}/rpcd_classic "$@" | sed 's/ncacn_ip_tcp:$/ncacn_ip_tcp:[${samba.port}]/' ;;
  *) exec ${LIBEXEC}/rpcd_classic "$@" ;;
esac
`;
  writeFileSync(worker, pinned, { mode: 0o755 });
  const options = [`--configfile=${samba.configFile}`, `--log-basename=${logs}`, '--debug-stdout', '--debuglevel=1'];
  const workers = [...['epmapper', 'lsad', 'winreg'].map((name) => `${LIBEXEC}/rpcd_${name}`), worker];
  const host = new Program(`${LIBEXEC}/samba-dcerpcd`, ['--foreground', '--no-process-group', ...options, ...workers]);
  await Promise.race([
    Promise.all([waitForPort(ENDPOINT_MAPPER_PORT), waitForPort(samba.port)]),
    host.exited.then(() => Promise.reject(new Error(`Samba did not start: ${host.stdout}${host.stderr}`))),
  ]);
  return samba;
}
