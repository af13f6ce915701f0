import { parseHostPort, UsageError, type HostPort } from '@wayleave/core';
import { checkTunnelAnswer, parsePdu, tunnelBind } from '@wayleave/core/rpch';
import { dialWithHandshake, readMessage, systemClock, type Hop, type HopKind } from '@wayleave/net';
import { TunnelConnection } from '@wayleave/rpch-channel';
import { rpcOverHttp, type RpcClientOptions } from './client.ts';

export interface RpcTunnelOptions extends RpcClientOptions {
  /** An `rpch-server --tunnel`, as the proxy knows it. */
  server: HostPort;
}

/** A hop that carries any byte stream. It ends at the server's own target, and ignores the one dialled. */
export function rpcTunnel(options: RpcTunnelOptions): Hop {
  const hop = rpcOverHttp(options);
  return (below) => {
    const dial = hop(below);
    return (_target, dialOptions) =>
      dialWithHandshake(dial, options.server, dialOptions, async (connection) => {
        connection.write(tunnelBind());
        checkTunnelAnswer(await readMessage(connection, parsePdu));
        return new TunnelConnection(connection, 'client', dialOptions?.clock ?? systemClock);
      });
  };
}

const FORM = 'rpch://user:password@PROXY:PORT/SERVER:PORT';
const PARAMETERS = ['out', 'auth', 'dialect', 'window', 'lifetime'];

const badHop = (message: string, hint: string): UsageError => new UsageError('BAD_HOP', message, { hint });

/** Reads `rpch[s]://[user:password@]PROXY[:PORT]/SERVER[:PORT][?out=HOST:PORT&auth=…&dialect=…&window=…&lifetime=…]`. */
export function parseRpcHop(url: string): RpcTunnelOptions {
  const [, secure, proxy, server, query] =
    /^rpch(s?):\/\/((?:.*@)?[^/?@]+)\/([^/?]+)\/?(?:\?(.*))?$/is.exec(url.trim()) ?? [];
  if (server === undefined) throw badHop('this is not an RPC over HTTP hop', `write ${FORM}`);
  const parameters = new URLSearchParams(query);
  if ([...parameters.keys()].some((name) => !PARAMETERS.includes(name))) {
    throw badHop('the hop has an unknown parameter', `use ${PARAMETERS.join(', ')}`);
  }
  const choice = <const T extends string>(name: string, choices: T[]): T | undefined => {
    const found = choices.find((each) => each === parameters.get(name));
    if (!found && parameters.has(name)) throw badHop(`the hop's ${name} is unknown`, `use ${choices.join(', ')}`);
    return found;
  };
  const bytes = (name: string): number | undefined => {
    const [, count, unit = ''] = /^(\d+)(?:([KMG])(?:iB)?)?$/i.exec(parameters.get(name) ?? '') ?? [];
    return parameters.has(name) ? Number(count) * 1024 ** ['', 'K', 'M', 'G'].indexOf(unit.toUpperCase()) : undefined;
  };
  const scheme = secure ? 'https' : 'http';
  return {
    proxy: `${scheme}://${proxy}`,
    outProxy: parameters.has('out') ? `${scheme}://${parameters.get('out')}` : undefined,
    server: parseHostPort(server, 593),
    auth: choice('auth', ['auto', 'ntlm', 'basic']),
    dialect: choice('dialect', ['auto', 'v1', 'v2']),
    window: bytes('window'),
    lifetime: bytes('lifetime'),
  };
}

/** `rpch://` and `rpchs://`, for `createRoute`. */
export const rpchHopKind: HopKind = {
  choosesDestination: true,
  create: ([url], { ca }) => rpcTunnel({ ...parseRpcHop(url), ca }),
};
