import { eventually, Program, tempDir, tempFile, type TestCertificate } from '@wayleave/testkit';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

/**
 * Real HAProxy with one thread, until the test ends. `sections` follow a `defaults` section in TCP mode, and bind to
 * ports from `freePort()`. It resolves once all are bound, without making a connection to any.
 */
export async function startHaproxy(sections: string, maxConnections = 400): Promise<Program> {
  const lastBound = join(tempDir(), 'ready.sock');
  const config = `
global
  nbthread 1
  maxconn ${maxConnections}
  log stdout format raw local0
defaults
  mode tcp
  log global
  timeout connect 60s
  timeout client 120s
  timeout server 120s
${sections}
frontend ready
  bind unix@${lastBound}
`;
  const haproxy = new Program('haproxy', ['-db', '-f', tempFile('haproxy.cfg', config)]);
  await untilCreated(lastBound, haproxy);
  return haproxy;
}

/** The one file with certificate and key that `crt` wants. */
export function haproxyPem({ cert, key }: TestCertificate): string {
  return tempFile('bundle.pem', cert + key);
}

/** Waits for the file by which a program shows that it is up. Rejects with its last words if it ends first. */
export async function untilCreated(path: string, program: Program): Promise<void> {
  let ended = false;
  void program.exited.then(() => (ended = true));
  await eventually(() => {
    if (!ended && !existsSync(path)) throw new Error(`${path} has not appeared`);
  });
  if (ended) throw new Error(`it did not start: ${program.stderr}`);
}
