import { parseHostPort, toError, UsageError } from '@wayleave/core';
import { parseBridge } from '@wayleave/core/pt';
import { option, requireOneProcess } from '@wayleave/daemon';
import { upstreamProxy, type Hop } from '@wayleave/net';
import { defineDispatcher, framingOf, joinedAddress, type Method } from '@wayleave/pt-transports/dispatcher';
import { createPtClient, LISTEN_SCHEMES, preparePtClient, type PtClientOptions } from './client.ts';

const options = {
  bridge: option.text('LINK', 'a link or a bridge line, in place of --transport, --target and --options').secret(),
  listen: option
    .listen(LISTEN_SCHEMES, 'where applications connect; with several transports, one address each, in their order')
    .alias('proxy-listen-addr'),
  proxyListenHost: option.text('IP', 'with --proxy-listen-port, in place of --listen'),
  proxyListenPort: option.text('PORT', 'with --proxy-listen-host'),
  target: option.text('HOST:PORT', "the transport's server; without it, each SOCKS client names one").alias('to'),
  proxy: option.text('URL', 'dial through this socks5://, socks4a://, http:// or https:// proxy').secret(),
  allowAnonymous: option.flag('listen on an address that other machines can reach'),
};

export const ptClientCommand = defineDispatcher({
  side: 'client',
  name: 'pt-client',
  summary: "Carry an application's connections or datagrams through Pluggable Transports",
  usage: '--bridge LINK [--mode MODE] [--listen ADDR]',
  examples: [
    [
      'Reach the service behind a link from pt-server, on a local port',
      'wayleave pt-client --bridge "$LINK" --transparent --listen 2222',
    ],
    ['Be a SOCKS5 proxy whose clients name their bridges', 'wayleave pt-client --transport obfs4 --listen 1080'],
  ],
  details: 'Stdout carries the IPC protocol, whose CMETHOD lines say where each transport listens.',
  options,
  dials: 'as-client',
  workers: true,

  plan(values, settings, context) {
    const { ca } = context;
    if (framingOf(settings.common)) requireOneProcess(context, 'a UDP listener');
    const { bridge, allowAnonymous } = values;
    const { version } = settings.parent;
    const proxy = settings.read('proxy', values.proxy, 'TOR_PT_PROXY', (url) => proxyHop(url, version, ca));
    const bridged = settings.read('bridge', bridge, undefined, parseBridge);
    const transports = bridged ? [bridged.transport] : settings.transports('TOR_PT_CLIENT_TRANSPORTS');
    const argsOf = settings.transportArgs();
    const joined = joinedAddress('proxy-listen', values.proxyListenHost, values.proxyListenPort);
    const endpointsOf = settings.share(joined ? [{ scheme: 'tcp', address: joined }] : values.listen, transports);
    const target =
      joinedAddress('target', values.targetHost, values.targetPort) ??
      settings.read('target', values.target, undefined, parseHostPort);

    const shared = {
      ...settings.common,
      bridge,
      target,
      ca,
      allowAnonymous,
      dial: proxy?.(settings.dial) ?? settings.dial,
    };
    const methods = transports.map((transport) => {
      return method({ ...shared, transport, args: argsOf(transport), listen: endpointsOf(transport) ?? ['0'] });
    });
    return { methods, usesProxy: proxy !== undefined };
  },
});

function method(clientOptions: PtClientOptions & { transport: string }): Method {
  const { transport, mode = 'socks5' } = clientOptions;
  return {
    transport,
    check: () => preparePtClient(clientOptions),
    async start() {
      const server = await createPtClient(clientOptions);
      const address = server.endpoints.map((each) => each.address).find((each) => 'host' in each);
      return { ...server, message: address && { keyword: 'CMETHOD', transport, mode, address } };
    },
  };
}

function proxyHop(url: string, version: string, ca: string | undefined): Hop {
  try {
    // tor does not percent-encode the credentials, so a `%` of theirs must not be decoded.
    return upstreamProxy(version === '1' ? url.replace(/%(?=.*@)/gs, '%25') : url, { ca });
  } catch (cause) {
    const hint = 'write SCHEME://[USER:PASSWORD@]HOST:PORT, with socks5, socks4a, http or https';
    throw new UsageError('BAD_PROXY_URL', toError(cause).message, { cause, hint });
  }
}
