// What the commands of the four roles share.
import { UsageError } from '@wayleave/core';
import { defineDaemon, flagName, frontOptions, option, type DaemonContext, type Values } from '@wayleave/daemon';
import { AllowList, checkListenOptions } from '@wayleave/net';
import { PROXY_SCHEMES, proxyListenOptions, type ProxyOptions } from './proxy/options.ts';
import { createProxy, type ProxyRole } from './proxy/proxy.ts';
import { ServerMap } from './proxy/server-map.ts';
import { Users } from './proxy/users.ts';
import { channelSettings } from './settings.ts';

export const channelOptions = {
  window: option.size('the receive window, from 8KiB to 256KiB').default('256KiB'),
  lifetime: option.size('replace a channel after this many bytes, from 128KiB to 2GiB').default('1GiB'),
  setupTimeout: option.duration('how long one channel of a new virtual connection waits for the other').default('30s'),
};

const commonOptions = {
  listen: option.listen(PROXY_SCHEMES).default('http://127.0.0.1:8080'),
  ...frontOptions,
  allow: option
    .text('HOST:PORT[-PORT]', 'a server that clients may reach; there is no other way to one')
    .checkedBy((rule) => new AllowList([rule]))
    .list(),
  map: option
    .text('NAME[:PORT]=HOST[:PORT]', 'dial this address when a client asks for that name')
    .checkedBy((entry) => new ServerMap([entry]))
    .list(),
  users: option.file('a line per user: name:password or name:$nt$HEX', (text, path) => new Users(text, path)),
  auth: option.choice(['ntlm', 'basic'], 'the ways to log in as one of --users').list().default('ntlm', 'basic'),
  requireChannelBinding: option.flag("refuse NTLM logins that are not bound to this proxy's TLS certificate"),
  clientCa: option.file('PEM issuers whose client certificates are let in'),
  allowAnonymous: option.flag('listen beyond loopback with neither --users nor --client-ca'),
  bindCookies: option
    .flag("tie virtual connections to their users across proxies; --no-bind-cookies to pair with other software's")
    .default('true'),
  v1: option.flag('also serve RPC_CONNECT, the mixed proxy of RPC over HTTP v1'),
  maxTls: option.choice(['1.2', '1.3'], "the newest TLS to offer; Samba's client needs 1.2").default('1.3'),
  connectionTimeout: option.duration('how long an idle channel is thought to last, from 2m to 4h').default('2m'),
  quietClients: option
    .choice(['auto', 'all', 'none'], 'which clients the outbound proxy sends no pings or acks; auto means Samba')
    .default('auto'),
  ...channelOptions,
};

/** A reload changes these, but neither adds nor removes one. */
const GUARDS = ['users', 'clientCa'] as const;

type ProxyValues = Values<typeof commonOptions>;

/** `latest` gives the values as last reloaded. Only the users and the issuers follow it. */
function proxyOptionsOf(latest: () => ProxyValues, context: DaemonContext): ProxyOptions {
  const values = latest();
  return {
    ...values,
    ...context.server,
    // A guard that was there at the start is never taken away.
    users: values.users && (() => latest().users ?? values.users),
    clientCa: values.clientCa === undefined ? undefined : () => latest().clientCa ?? values.clientCa,
    connectionTimeoutMs: values.connectionTimeout,
    setupTimeoutMs: values.setupTimeout,
    dial: context.sendProxy(context.dial),
  };
}

/** The command of a proxy that plays these roles. All take the same options, so one config file serves a pair. */
export function defineProxy(proxy: { name: string; summary: string; roles(options: ProxyOptions): ProxyRole[] }) {
  return defineDaemon({
    name: proxy.name,
    summary: proxy.summary,
    usage: '--listen http://HOST:PORT --allow HOST:PORT --users FILE',
    examples: [
      [
        'Let the users in a file reach one RPC server',
        `wayleave ${proxy.name} --listen http://127.0.0.1:8080 --allow 127.0.0.1:593 --users users.txt`,
      ],
      [
        'Do the same for the public, over HTTPS',
        `wayleave ${proxy.name} --listen https://0.0.0.0:443 --tls-cert cert.pem --tls-key key.pem --allow 127.0.0.1:593 --users users.txt`,
      ],
    ],
    options: commonOptions,
    tls: true,
    dials: 'as-server',
    forwards: true,

    check(values, context) {
      const options = proxyOptionsOf(() => values, context);
      channelSettings(options);
      checkListenOptions(proxyListenOptions(options));
      if (values.clientCa !== undefined && !values.clientCa.includes('BEGIN CERTIFICATE')) {
        throw new UsageError('BAD_FILE', '--client-ca holds no certificate', { hint: 'give a PEM file' });
      }
    },

    async start(values, context) {
      let latest = values;
      const options = proxyOptionsOf(() => latest, context);
      if (values.allow.length === 0) context.log.warn('no server can be reached until --allow names one');
      return {
        ...(await createProxy(proxy.roles(options), options)),
        reloads: GUARDS,
        reload: (fresh) => void (latest = fresh),
        needsRestart: (fresh) =>
          GUARDS.filter((key) => (fresh[key] === undefined) !== (values[key] === undefined)).map(flagName),
      };
    },
  });
}
