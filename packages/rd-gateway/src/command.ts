import { defineDaemon, frontOptions, inGroup, option, type DaemonContext, type Values } from '@wayleave/daemon';
import { AllowList } from '@wayleave/net';
import { Users } from '@wayleave/rpch-channel';
import { DesktopRoutes, parseDesktop, parseDesktopUsers } from './desktop-routes.ts';
import { checkGatewayOptions, createRdGateway, GATEWAY_SCHEMES, type RdGatewayOptions } from './gateway.ts';
import { checkTokenKey } from './tokens.ts';
import { DEFAULT_MAX_TUNNELS_PER_USER } from './tunnel-table.ts';

export { rdpFileCommand } from './rdp-file-command.ts';

const ruleOptions = {
  users: option.file('a line per user: name:password or name:$nt$HEX', (text, path) => new Users(text, path)),
  tokenKey: option
    .text('KEY', 'take the tokens that "wayleave rdp-file" signs with this key')
    .checkedBy(checkTokenKey)
    .list({ commas: false })
    .secret(),
  desktop: option
    .custom('NAME=ROUTE', 'lead a name to HOST[:PORT], to a link, or over hops and then HOST:PORT', parseDesktop)
    .list({ commas: false })
    .secret(),
  desktopUsers: option
    .custom('NAME=USER,...', 'let only these users reach that desktop', parseDesktopUsers)
    .list({ commas: false }),
  allow: option
    .text('HOST:PORT[-PORT]', 'a plain host or CIDR block that every user may reach')
    .checkedBy((rule) => new AllowList([rule]))
    .list(),
  ...inGroup('Limits on tunnels', {
    idleTimeout: option.duration('end a tunnel after this much silence; 0 never does').default('0'),
    sessionTimeout: option.duration('end a tunnel after this long; 0 never does').default('0'),
    maxTunnelsPerUser: option
      .integer('refuse a user more tunnels than this', 1)
      .default(`${DEFAULT_MAX_TUNNELS_PER_USER}`),
    clipboard: option.flag('--no-clipboard tells clients not to share their clipboard').default('true'),
    drives: option.flag('--no-drives tells clients not to share their drives').default('true'),
  }),
};

const options = {
  listen: option
    .listen(GATEWAY_SCHEMES, 'where to listen (https, or http behind a web server)')
    .default('https://127.0.0.1:8443'),
  ...ruleOptions,
  ...frontOptions,
  ...inGroup('With separate RPC proxies', {
    rpcListen: option.listen(['tcp'], 'where "wayleave rpch-proxy" reaches this gateway'),
    remoteProxies: option.flag('let --rpc-listen use an address that other machines can reach'),
  }),
};

async function gatewayOptions(
  values: Values<typeof options>,
  context: DaemonContext,
  routes: DesktopRoutes,
): Promise<RdGatewayOptions> {
  return {
    ...values,
    ...context.server,
    tokenKeys: values.tokenKey,
    desktops: await routes.desktopsOf(values.desktop, values.desktopUsers),
    idleTimeoutMs: values.idleTimeout,
    sessionTimeoutMs: values.sessionTimeout,
    dial: context.sendProxy(context.dial),
  };
}

export const command = defineDaemon({
  name: 'rd-gateway',
  summary: 'Let stock Remote Desktop clients reach desktops, also behind NAT',
  usage: '--listen https://HOST:PORT --users FILE --desktop NAME=ROUTE',
  examples: [
    [
      'Offer the desktop behind a link under the name "office"',
      'wayleave rd-gateway --listen https://0.0.0.0:443 --tls-cert cert.pem --tls-key key.pem --users users.txt --desktop "office=$LINK"',
    ],
    [
      'Let tokens reach a whole network, behind a web server',
      'wayleave rd-gateway --listen http://127.0.0.1:8081 --trust-front 127.0.0.1 --token-key-file token.key --allow 10.0.0.0/24:3389',
    ],
  ],
  options,
  tls: true,
  dials: 'as-server',
  forwards: true,

  async check(values, context) {
    const routes = new DesktopRoutes(context);
    try {
      checkGatewayOptions(await gatewayOptions(values, context, routes));
    } finally {
      routes.closeAllBut([]);
    }
  },

  async start(values, context) {
    const routes = new DesktopRoutes(context);
    if (values.desktop.length + values.allow.length === 0) {
      context.log.warn('no desktop can be reached until --desktop or --allow names one');
    }
    const gateway = await createRdGateway(await gatewayOptions(values, context, routes));
    return {
      ...gateway,
      reloads: Object.keys(ruleOptions),
      async reload(fresh) {
        gateway.update(await gatewayOptions(fresh, context, routes));
        routes.closeAllBut(fresh.desktop);
      },
    };
  },
});
