import { formatAddress, type HostPort } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { formatBridgeLink, formatTransportOptions, type Args, type Bridge } from '@wayleave/core/pt';
import { launchProgram, type LaunchOptions, type ManagedProgram } from '@wayleave/pt-transports/dispatcher';

export interface LaunchServerOptions extends LaunchOptions {
  /** The service that the program forwards to. */
  target: HostPort;
  /** Says that the target is an Extended ORPort, whose cookie is in this file. */
  authCookieFile?: string | undefined;
  /** By transport. One that is not named gets a free port on loopback. */
  listen?: Readonly<Record<string, HostPort>> | undefined;
  /** By transport. */
  args?: Readonly<Record<string, Args>> | undefined;
}

export interface LaunchedServer extends ManagedProgram {
  /** The transports that started, by name. */
  readonly bridges: ReadonlyMap<string, Bridge & { link: string }>;
}

/** Runs any Pluggable Transport program as a server, as tor would. */
export async function launchPtServer(options: LaunchServerOptions): Promise<LaunchedServer & AsyncDisposable> {
  const { transports, target, authCookieFile, listen = {}, args = {} } = options;
  const bindAddress = (name: string): string => formatAddress(listen[name] ?? { host: '127.0.0.1', port: 0 });
  const { program, messages } = await launchProgram(options, {
    TOR_PT_SERVER_TRANSPORTS: transports.join(','),
    TOR_PT_SERVER_BINDADDR: transports.map((name) => `${name}-${bindAddress(name)}`).join(','),
    TOR_PT_SERVER_TRANSPORT_OPTIONS: formatTransportOptions(args) || undefined,
    TOR_PT_ORPORT: authCookieFile === undefined ? formatAddress(target) : undefined,
    TOR_PT_EXTENDED_SERVER_PORT: authCookieFile === undefined ? '' : formatAddress(target),
    TOR_PT_AUTH_COOKIE_FILE: authCookieFile,
  });
  const bridges = messages
    .filter((message) => message.keyword === 'SMETHOD')
    .map(({ transport, address, args }) => ({ transport, address, args }))
    .map((bridge) => [bridge.transport, { ...bridge, link: formatBridgeLink(bridge) }] as const);
  return disposable({ ...program, bridges: new Map(bridges) });
}
