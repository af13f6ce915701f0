import { UsageError } from '@wayleave/core';
import { defineDaemon, option, type DaemonContext, type Values } from '@wayleave/daemon';
import { checkListenOptions } from '@wayleave/net';
import { channelSettings } from '@wayleave/rpch-channel';
import { channelOptions } from '@wayleave/rpch-channel/command';
import { forwardService, tunnelService } from './relays.ts';
import { createRpcServer, serverListenOptions, type RpcServerOptions } from './server.ts';

const options = {
  listen: option.listen(['tcp'], 'where proxies reach this server').default('127.0.0.1:593'),
  forward: option.address('pass every call to this ncacn_ip_tcp server, such as Samba'),
  tunnel: option.address('carry the byte streams of rpch:// hops to this target'),
  allowAnonymous: option.flag('listen on an address that other machines can reach'),
  window: channelOptions.window,
  setupTimeout: channelOptions.setupTimeout,
};

function serverOptions(values: Values<typeof options>, context: DaemonContext): RpcServerOptions {
  const { forward, tunnel } = values;
  if (forward && tunnel) {
    throw new UsageError('BAD_ARGUMENT', '--forward and --tunnel do not go together', {
      hint: 'run a server for each',
    });
  }
  const dial = context.sendProxy(context.dial);
  const service = forward ? forwardService(forward, dial) : tunnel && tunnelService(tunnel, dial);
  return { ...values, ...context.server, setupTimeoutMs: values.setupTimeout, service };
}

export const command = defineDaemon({
  name: 'rpch-server',
  summary: 'End RPC over HTTP: answer calls, forward them, or tunnel a byte stream',
  usage: '--listen HOST:PORT [--forward HOST:PORT | --tunnel HOST:PORT]',
  examples: [
    ['Carry the streams of rpch:// hops to ssh', 'wayleave rpch-server --listen 5930 --tunnel 127.0.0.1:22'],
    ['Pass calls on to Samba', 'wayleave rpch-server --listen 5930 --forward 127.0.0.1:135'],
  ],
  details: 'With neither --forward nor --tunnel, it answers the management and echo interfaces itself.',
  options,
  dials: 'as-server',
  forwards: true,

  check(values, context) {
    const server = serverOptions(values, context);
    channelSettings(server);
    checkListenOptions(serverListenOptions(server));
  },
  start: (values, context) => createRpcServer(serverOptions(values, context)),
});
