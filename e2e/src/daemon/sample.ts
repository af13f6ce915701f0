import type { Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import type { Address } from '@wayleave/core';
import { connectTo, readBytes } from '@wayleave/testkit';
import { start, type Role } from '../role.ts';

export const SAMPLE_DAEMON = fileURLToPath(new URL('../../dist/daemon/sample-daemon.js', import.meta.url));

/** A name that tries to be markup, a new line and a terminal command. */
export const HOSTILE_NAME = `"><img src=x onerror="document.title='owned'"></svg><script>document.title='owned'</script>\n\x1b[2J\u009b`;

export function startSample(args: readonly string[] = [], env: Record<string, string> = {}): Promise<Role> {
  return start(args, { env, launcher: [process.execPath, SAMPLE_DAEMON] });
}

/** A connection on which the greeting has been read. */
export async function greeted(address: Address, greeting = 'hello'): Promise<Socket> {
  const socket = await connectTo(address);
  const heard = (await readBytes(socket, greeting.length)).toString();
  if (heard !== greeting) throw new Error(`the greeting was "${heard}"`);
  return socket;
}
