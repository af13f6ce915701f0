import { UsageError } from '@wayleave/core';
import { defineDaemon, option, type DaemonContext, type Values } from '@wayleave/daemon';
import { checkListenOptions, upstreamProxy } from '@wayleave/net';
import { channelOptions } from '@wayleave/rpch-channel/command';
import { bridgeListenOptions, createRpcBridge, type RpcBridgeOptions } from './bridge.ts';
import { rpcOverHttp } from './client.ts';
import { parseRpcProxy } from './proxy-url.ts';

const options = {
  server: option.hostPort('the RPC server, as the proxy knows it; usually a bare argument').required(),
  listen: option.listen(['tcp'], 'where RPC clients connect').default('127.0.0.1:1135'),
  proxy: option
    .text('URL', 'the RPC proxy: http://user:password@HOST:PORT, or https://')
    .checkedBy(parseRpcProxy)
    .required()
    .secret(),
  outProxy: option.text('URL', 'the outbound proxy, where it is a separate one').checkedBy(parseRpcProxy).secret(),
  httpProxy: option
    .text('URL', 'an HTTP proxy to use if the RPC proxy cannot be reached directly')
    .checkedBy((url) => upstreamProxy(url))
    .secret(),
  auth: option.choice(['auto', 'ntlm', 'basic'], 'how to log in; auto prefers NTLM').default('auto'),
  clientCert: option.file('PEM certificate to log in with'),
  clientKey: option.file('PEM private key of --client-cert'),
  dialect: option.choice(['auto', 'v1', 'v2'], 'auto tries v2, then v1').default('auto'),
  keepAlive: option.duration('the keep-alive interval to ask of the inbound proxy, from 1m'),
  allowAnonymous: option.flag('listen on an address that other machines can reach'),
  window: channelOptions.window,
  lifetime: channelOptions.lifetime,
};

function bridgeOptions(values: Values<typeof options>, { server, ca, dial }: DaemonContext): RpcBridgeOptions {
  const { clientCert: cert, clientKey: key } = values;
  if ((cert === undefined) !== (key === undefined)) {
    throw new UsageError('BAD_ARGUMENT', '--client-cert and --client-key go together', { hint: 'give both' });
  }
  const certificate = cert !== undefined && key !== undefined ? { cert, key } : undefined;
  return { ...values, ...server, ca, dial, certificate, keepAliveMs: values.keepAlive };
}

export const command = defineDaemon({
  name: 'rpch-client',
  summary: 'Let a TCP-only RPC client reach a server through an RPC over HTTP proxy',
  usage: '--listen HOST:PORT --proxy URL HOST:PORT',
  examples: [
    [
      'Offer an RPC server behind a proxy on a local port',
      'wayleave rpch-client mail.example.com:593 --listen 1135 --proxy https://USER:PASSWORD@gateway.example.com',
    ],
  ],
  options,
  argument: 'server',
  workers: true,
  dials: 'as-client',

  check(values, context) {
    const bridge = bridgeOptions(values, context);
    rpcOverHttp(bridge);
    checkListenOptions(bridgeListenOptions(bridge));
  },

  async start(values, context) {
    return createRpcBridge(bridgeOptions(values, context));
  },
});
