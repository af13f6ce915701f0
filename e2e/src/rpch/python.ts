import { fileURLToPath } from 'node:url';
import { run } from '@wayleave/testkit';

/** Debian's own, which has the peers' modules. */
const PYTHON = '/usr/bin/python3';
const MODULES = '/usr/lib/python3/dist-packages';

export const IMPACKET = [PYTHON, `${MODULES}/impacket`];
export const SAMBA_BINDINGS = [PYTHON, `${MODULES}/samba`];

/** Runs one of the scripts beside this file, and gives what it printed. */
export async function runClient(client: 'impacket' | 'login' | 'samba', job: object): Promise<unknown> {
  const script = fileURLToPath(new URL(`${client}_client.py`, import.meta.url));
  const { code, stdout, stderr } = await run(PYTHON, [script, JSON.stringify(job)]);
  if (code !== 0) throw new Error(`${client} failed: ${stderr}`);
  return JSON.parse(stdout);
}
