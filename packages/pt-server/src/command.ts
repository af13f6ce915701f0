import { parseAddress, parseHostPort, parseIp, UsageError, type HostPort } from '@wayleave/core';
import { dialOptions, frontOptions, option, requireOneProcess, StateFolder } from '@wayleave/daemon';
import type { DaemonContext, Values } from '@wayleave/daemon';
import type { Endpoint } from '@wayleave/net';
import { defineDispatcher, framingOf, joinedAddress } from '@wayleave/pt-transports/dispatcher';
import type { DispatcherValues, Method, Settings } from '@wayleave/pt-transports/dispatcher';
import { checkPtServer, createPtServer, type PtServerOptions } from './server.ts';
import { sharedReplayFilter } from './shared-replay-filter.ts';

const options = {
  listen: option.listen(['tcp', 'tls'], 'where to listen; with several transports, one address each, in their order'),
  target: option.text('HOST:PORT', 'the service that clients are joined to').alias('to', 'orport'),
  advertise: option.hostPort('the address to put in the link, if clients reach this server at another'),
  bindAddr: option.text('NAME-IP:PORT', 'where a transport listens').list(),
  bindHost: option.text('IP', 'with --bind-port, in place of --listen'),
  bindPort: option.text('PORT', 'with --bind-host'),
  extOrport: option.text('HOST:PORT', "tor's Extended ORPort, in place of --target"),
  authCookie: option.path('FILE', "the Extended ORPort's cookie"),
  ...frontOptions,
  via: dialOptions.via,
};

type Given = Values<typeof options> & DispatcherValues;

export const ptServerCommand = defineDispatcher({
  side: 'server',
  name: 'pt-server',
  summary: 'Serve Pluggable Transports in front of a service, or as a bridge for tor',
  usage: '--transport NAME --listen ADDR --target HOST:PORT',
  examples: [
    [
      'Hide ssh behind obfs4, and print the link for clients',
      'wayleave pt-server --transport obfs4 --listen 0.0.0.0:8443 --advertise 203.0.113.7:8443 --target 127.0.0.1:22',
    ],
  ],
  details: 'Stdout carries the IPC protocol. Started without a parent, it also has a LINK line: the hop for clients.',
  options,
  tls: true,
  dials: 'as-server',
  forwards: true,
  workers: true,

  plan(values, settings, context) {
    const transports = settings.transports('TOR_PT_SERVER_TRANSPORTS');
    // One meek stream is spread over many connections.
    if (transports.some((name) => name.startsWith('meek'))) requireOneProcess(context, 'meek');
    const replayFilter = context.workers > 1 ? sharedReplayFilter(context) : undefined;
    const argsOf = settings.transportArgs('TOR_PT_SERVER_TRANSPORT_OPTIONS');
    const endpointsOf = listeners(values, settings, transports);
    const shared = { ...settings.common, ...destination(values, settings, context), advertise: values.advertise };
    const state = stateFolder(values, settings, context);
    const methods = transports.map((transport) => {
      return method({
        ...shared,
        state,
        replayFilter,
        transport,
        args: argsOf(transport),
        listen: endpointsOf(transport),
      });
    });
    return { methods };
  },
});

function method(serverOptions: PtServerOptions): Method {
  const { transport } = serverOptions;
  return {
    transport,
    check: () => checkPtServer(serverOptions),
    async start() {
      const server = await createPtServer(serverOptions);
      const { reportedAddress: address, args } = server;
      return { ...server, message: address && { keyword: 'SMETHOD', transport, address, args } };
    },
  };
}

/** Under a parent, the IPC text makes the working folder the default. */
function stateFolder({ state }: Given, { parent }: Settings, context: DaemonContext): StateFolder {
  const path = state ?? (context.env.TOR_PT_STATE_LOCATION || (parent.managed ? process.cwd() : undefined));
  return path === undefined ? context.state : new StateFolder(path);
}

function destination(
  values: Given,
  settings: Settings,
  context: DaemonContext,
): Pick<PtServerOptions, 'target' | 'authCookieFile' | 'dial'> {
  const extended = settings.read('extOrport', values.extOrport, 'TOR_PT_EXTENDED_SERVER_PORT', parseAddress);
  if (context.sendProxyVersion && (extended || framingOf(settings.common))) {
    throw new UsageError('BAD_ARGUMENT', '--send-proxy needs a plain TCP target', { hint: 'leave it out' });
  }
  if (framingOf(settings.common) && values.via.length > 0) {
    throw new UsageError('BAD_ARGUMENT', '--via cannot carry datagrams to the target', { hint: 'leave it out' });
  }
  if (extended) {
    const authCookieFile = settings.read('authCookie', values.authCookie, 'TOR_PT_AUTH_COOKIE_FILE', String);
    if (authCookieFile) return { target: extended, authCookieFile, dial: settings.dial };
    throw settings.missing('auth-cookie', 'TOR_PT_AUTH_COOKIE_FILE', 'an Extended ORPort needs its cookie');
  }
  const target =
    joinedAddress('target', values.targetHost, values.targetPort) ??
    settings.read('target', values.target, 'TOR_PT_ORPORT', parseAddress);
  if (target) return { target, dial: context.sendProxy(settings.dial) };
  throw settings.missing('target', 'TOR_PT_ORPORT', 'give the HOST:PORT of the service');
}

function listeners(values: Given, settings: Settings, transports: readonly string[]): (name: string) => Endpoint[] {
  const joined = joinedAddress('bind', values.bindHost, values.bindPort);
  const flagged = settings.share(
    [...values.listen, ...(joined ? [{ scheme: 'tcp', address: joined }] : [])],
    transports,
  );
  const named = settings.read(
    'bindAddr',
    values.bindAddr.join(',') || undefined,
    'TOR_PT_SERVER_BINDADDR',
    parseBindAddresses,
  );
  // A parent expects a bridge that others can reach.
  const fallback = { host: settings.parent.managed ? '0.0.0.0' : '127.0.0.1', port: 0 };
  const stray = [...(named?.keys() ?? [])].find((name) => !transports.includes(name));
  if (stray !== undefined && !settings.parent.managed) {
    throw new UsageError('BAD_ARGUMENT', `--bind-addr names ${stray}, and --transports does not`);
  }
  return (name) => flagged(name) ?? [{ scheme: 'tcp', address: named?.get(name) ?? fallback }];
}

function parseBindAddresses(text: string): Map<string, HostPort> {
  const addresses = new Map<string, HostPort>();
  for (const entry of text.split(',')) {
    const [, name, place = ''] = /^([a-z_]\w*)-(.*)$/i.exec(entry.trim()) ?? [];
    const address = name === undefined ? undefined : parseHostPort(place);
    if (name === undefined || !address || !parseIp(address.host)) {
      throw new UsageError('BAD_ADDRESS', `"${entry}" is not NAME-IP:PORT`, {
        hint: 'write it like obfs4-0.0.0.0:443',
      });
    }
    if (addresses.has(name)) throw new UsageError('BAD_ADDRESS', `${name} has two addresses`);
    addresses.set(name, address);
  }
  return addresses;
}
