import { WAYLEAVE_BIN } from '@wayleave/cli';
import type { HostPort } from '@wayleave/core';
import type { Args, Bridge } from '@wayleave/core/pt';
import { launchPtClient, type LaunchClientOptions, type LaunchedClient } from '@wayleave/pt-client';
import { launchPtServer } from '@wayleave/pt-server';
import { closeLater, tempDir } from '@wayleave/testkit';
import { privateHome } from '../role.ts';

export const WAYLEAVE_PT = [process.execPath, WAYLEAVE_BIN, 'pt'] as const;
export const OBFS4PROXY = ['obfs4proxy'] as const;

type Command = readonly [string, ...string[]];

const environment = (): NodeJS.ProcessEnv => ({ ...process.env, ...privateHome() });

/** A transport program as a client, under a parent, until the test ends. */
export async function managedClient(
  command: Command,
  transport: string,
  options: Partial<LaunchClientOptions> = {},
): Promise<LaunchedClient> {
  const common = { command, transports: [transport], state: tempDir(), env: environment() };
  return closeLater(await launchPtClient({ ...common, ...options }));
}

/** A transport program as a server on loopback, under a parent, until the test ends. */
export async function managedServer(
  command: Command,
  transport: string,
  target: HostPort,
  { args = {}, state = tempDir() }: { args?: Args; state?: string } = {},
): Promise<Bridge & { link: string; pid: number | undefined; close(): Promise<void> }> {
  const options = { command, transports: [transport], target, state, args: { [transport]: args }, env: environment() };
  const server = closeLater(await launchPtServer(options));
  const bridge = server.bridges.get(transport);
  if (!bridge) throw new Error(`${transport} did not start: ${server.errors.get(transport)}`);
  return { ...bridge, pid: server.pid, close: () => server.close() };
}
