import { UsageError } from '@wayleave/core';
import { Socks5Method } from '@wayleave/core/socks';
import { defineDaemon, option, requireOneProcess, type DaemonContext, type Values } from '@wayleave/daemon';
import {
  checkListenOptions,
  chooseSocks5Method,
  forwardSocks5Request,
  hopScheme,
  listen,
  NO_TARGET,
  requireHostPort,
} from '@wayleave/net';
import type { ConnectionHandler, ListenOptions } from '@wayleave/net';
import { describeHops } from '../hop-kinds.ts';
import { atLastLink, warnOfDeadLink, withHeaders, withJetOptions } from './jet-route.ts';
import { routeOption, splitRoute, WHAT_A_ROUTE_IS } from './route-argument.ts';
import { runOnStdio } from './stdio.ts';
import { choosesTorPaths, serveIsolatedSocks, warmUpTor, withTorNetwork } from './tor-route.ts';
import { checkUdpRoute, isUdp, listenForUdp } from './udp-route.ts';

const options = {
  route: routeOption,
  listen: option.listen(
    ['tcp', 'tls', 'udp'],
    'forward each connection or UDP sender that comes here, in place of stdin and stdout',
  ),
  socks: option.listen(['socks5'], 'offer the route as a SOCKS5 proxy here'),
  header: option
    .text('NAME:VALUE', "an HTTP header for the front of the link's relay")
    .list({ commas: false })
    .secret(),
  resumeTimeout: option
    .duration("how long a link's streams wait for a broken path to come back; 0 never waits")
    .default('2m'),
  udpIdleTimeout: option.duration('end a UDP flow after this much silence; 0 never does').default('2m'),
  torNetwork: option.path('FILE', 'the network for tor://auto: DirAuthority, FallbackDir and Bridge lines of a torrc'),
  punch: option.flag("try a direct path through NATs to a link's service that has --punch; it learns this address"),
  allowAnonymous: option.flag('let --listen and --socks use an address that other machines can reach'),
};

type Options = Values<typeof options>;

export const connectCommand = defineDaemon({
  name: 'connect',
  summary: 'Reach a service over a route of hops, on stdio or on a local port',
  usage: '(LINK | HOP... [HOST:PORT]) [--listen ADDR] [--socks ADDR]',
  examples: [
    ['Reach the service behind a link, on a local port', 'wayleave connect "$LINK" --listen 2222'],
    ['Carry ssh over a link', 'ssh -o ProxyCommand="wayleave connect \'$LINK\'" server'],
    [
      'Reach a host through an upstream proxy',
      'wayleave connect socks5://proxy.example.com:1080 db.example.com:5432 --listen 5432',
    ],
  ],
  details: describeHops(),
  options,
  argument: 'route',
  tls: true,
  dials: 'as-client',
  forwards: true,
  workers: true,

  async check(values, context) {
    checkListenOptions(listenOptions(values, context));
    if (values.route.length === 0 && values.socks.length === 0) {
      throw new UsageError('TARGET_MISSING', 'there is nowhere to go', { hint: WHAT_A_ROUTE_IS });
    }
    if (values.listen.length + values.socks.length === 0) requireOneProcess(context, 'the stream on stdio');
    const { hops, target } = splitRoute(values.route);
    checkUdpRoute([...values.listen, ...values.socks], hops, context);
    const route = await context.route(completed(hops, values, context));
    route.close();
    const onlySocks = values.socks.length > 0 && values.listen.length === 0;
    if (onlySocks && target) {
      throw new UsageError('BAD_ARGUMENT', 'SOCKS clients name their own targets', { hint: 'leave HOST:PORT out' });
    }
    if (route.needsTarget && !target && !onlySocks) requireHostPort(NO_TARGET);
  },

  async start(values, context) {
    const { hops: given, target = NO_TARGET } = splitRoute(values.route);
    const hops = completed(given, values, context);
    const route = context.sendProxy((await context.route(hops)).dial);
    const dial = withJetOptions(route, hops, { resumeTimeoutMs: values.resumeTimeout, punch: values.punch });
    // Only SOCKS has a reply in which to say that the target was reached.
    const forward = hopScheme(hops.at(-1) ?? '') === 'jet' ? withJetOptions(dial, hops, { eager: true }) : dial;
    if (values.listen.length + values.socks.length === 0) {
      const running = runOnStdio(await forward(target));
      return {
        ...running,
        finished: running.finished?.catch((error: unknown) => Promise.reject(atLastLink(error, hops))),
      };
    }

    const serve: ConnectionHandler = async (connection, session, endpoint) => {
      if (endpoint.scheme !== 'socks5') return session.forward(forward, target);
      if (choosesTorPaths(hops)) return serveIsolatedSocks(session, dial);
      await chooseSocks5Method(connection, [Socks5Method.none]);
      return forwardSocks5Request(session, dial);
    };
    const listening = { ...listenOptions(values, context), udpIdleTimeoutMs: values.udpIdleTimeout };
    const server = await (values.listen.some(isUdp) ? listenForUdp(listening, dial) : listen(listening, serve));
    const closer = new AbortController();
    void warnOfDeadLink(hops, context, closer.signal);
    warmUpTor(hops, dial, closer.signal);
    return {
      ...server,
      close(closeOptions) {
        closer.abort();
        return server.close(closeOptions);
      },
    };
  },
});

/** The hops with what options say of them. */
function completed(hops: readonly string[], values: Options, context: DaemonContext): readonly string[] {
  return withTorNetwork(withHeaders(hops, values.header), values.torNetwork, context);
}

function listenOptions(values: Options, context: DaemonContext): ListenOptions {
  const loopbackOnly = values.allowAnonymous ? undefined : 'listen on loopback, or pass --allow-anonymous';
  return { ...context.server, listen: [...values.listen, ...values.socks], loopbackOnly };
}
