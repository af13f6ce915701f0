import { ProtocolError, UsageError, type HostPort } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { credentialsOfArgs, encodeJsonArgs, parseBridge, SOCKS5_JSON_ARGS } from '@wayleave/core/pt';
import type { Args, Bridge } from '@wayleave/core/pt';
import * as socks from '@wayleave/core/socks';
import {
  dialTcp,
  dialWithHandshake,
  readMessage,
  socks5Request,
  type Connection,
  type DialOptions,
} from '@wayleave/net';
import { launchProgram, type LaunchOptions, type ManagedProgram } from '@wayleave/pt-transports/dispatcher';

export interface LaunchClientOptions extends LaunchOptions {
  /** The URL of an upstream proxy that the program must use. */
  proxy?: string | undefined;
}

export interface LaunchedClient extends ManagedProgram {
  /** The transports that started, by name. */
  readonly methods: ReadonlyMap<string, { mode: string; address: HostPort }>;
  /** Reaches a bridge through the program. Text is a link or a bridge line. */
  dial(bridge: Bridge | string, options?: DialOptions): Promise<Connection>;
}

/** Runs any Pluggable Transport program as a client, as tor would. */
export async function launchPtClient(options: LaunchClientOptions): Promise<LaunchedClient & AsyncDisposable> {
  const variables = { TOR_PT_CLIENT_TRANSPORTS: options.transports.join(','), TOR_PT_PROXY: options.proxy };
  const { program, messages } = await launchProgram(options, variables);
  if (options.proxy !== undefined && !messages.some(({ keyword }) => keyword === 'PROXY')) {
    await program.close();
    throw new ProtocolError('PT_PROXY_ERROR', `${options.command[0]} did not agree to use the proxy`);
  }
  const started = messages.filter((message) => message.keyword === 'CMETHOD');
  const methods = new Map(started.map(({ transport, mode, address }) => [transport, { mode, address }]));

  async function dial(bridge: Bridge | string, dialOptions?: DialOptions): Promise<Connection> {
    const { transport, address, args } = typeof bridge === 'string' ? parseBridge(bridge) : bridge;
    const method = methods.get(transport);
    // In this mode the program's own flags say where it leads.
    if (method?.mode === 'transparent-TCP') return dialTcp(method.address, dialOptions);
    if (method?.mode !== 'socks5') {
      const reason = program.errors.get(transport) ?? (method ? `its mode is ${method.mode}` : 'it was not started');
      throw new UsageError('PT_UNKNOWN_TRANSPORT', `cannot dial through ${transport}: ${reason}`);
    }
    return dialWithHandshake(dialTcp, method.address, dialOptions, async (connection) => {
      await sendArgs(connection, args, program.version);
      await socks5Request(connection, address);
      return connection;
    });
  }

  return disposable({ ...program, methods, dial });
}

async function sendArgs(connection: Connection, args: Args, version: string): Promise<void> {
  const withArgs = version === '1' ? socks.Socks5Method.password : SOCKS5_JSON_ARGS;
  const method = Object.keys(args).length > 0 ? withArgs : socks.Socks5Method.none;
  const refused = (): ProtocolError =>
    new ProtocolError('PT_ARGS_REFUSED', "the program refused the bridge's arguments");
  connection.write(socks.encodeSocks5Greeting([method]));
  if ((await readMessage(connection, socks.parseSocks5Choice)) !== method) throw refused();
  if (method === SOCKS5_JSON_ARGS) connection.write(encodeJsonArgs(args));
  if (method !== socks.Socks5Method.password) return;
  connection.write(socks.encodeSocks5Credentials(credentialsOfArgs(args)));
  if (!(await readMessage(connection, socks.parseSocks5Verdict))) throw refused();
}
