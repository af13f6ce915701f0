import { mkdirSync, readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { freePort, Program, run, tempDir, tempFile } from '@wayleave/testkit';

export interface Sshd {
  program: Program;
  port: number;
  /** With these, `ssh` logs in as this user under any host name, and reads none of the user's own files. */
  clientArgs: string[];
}

/** Real sshd on loopback with keys of its own, until the test ends. */
export async function startSshd(): Promise<Sshd> {
  const [folder, port] = [tempDir(), await freePort()];
  const [hostKey, userKey] = [join(folder, 'host'), join(folder, 'user')];
  for (const key of [hostKey, userKey]) await run('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
  // Run as root, sshd wants the folder that its service unit would have made.
  if (userInfo().uid === 0) mkdirSync('/run/sshd', { recursive: true });
  const config = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${hostKey}`,
    `AuthorizedKeysFile ${userKey}.pub`,
    'StrictModes no',
    'PasswordAuthentication no',
    'PidFile none',
  ];
  const program = new Program('sshd', ['-D', '-e', '-f', tempFile('sshd_config', `${config.join('\n')}\n`)]);
  await program.waitFor(/Server listening/);
  const knownHosts = tempFile('known_hosts', `* ${readFileSync(`${hostKey}.pub`, 'utf8')}`);
  const settings = [`UserKnownHostsFile=${knownHosts}`, 'BatchMode=yes', 'IdentitiesOnly=yes', 'CheckHostIP=no'];
  return { program, port, clientArgs: ['-F', 'none', '-i', userKey, ...settings.flatMap((each) => ['-o', each])] };
}
