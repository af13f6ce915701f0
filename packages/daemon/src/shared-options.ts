import type { ProxyVersion } from '@wayleave/core/proxy';
import {
  checkListenOptions,
  DEFAULT_HANDSHAKE_TIMEOUT_MS,
  DEFAULT_MAX_CONNECTIONS,
  parseEndpoint,
} from '@wayleave/net';
import { option } from './options/option.ts';
import { badValue } from './options/quantities.ts';

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

function checkedSender(text: string): string {
  checkListenOptions({ listen: [], acceptProxy: { trusted: [text] } });
  return text;
}

function parseProxyVersion(text: string): ProxyVersion {
  if (!/^v?[12]$/i.test(text)) throw badValue(text, 'v1 or v2');
  return text.endsWith('1') ? 1 : 2;
}

export const daemonOptions = {
  config: option.path('FILE', 'read options from a TOML file'),
  check: option.flag('validate the options and exit'),
  state: option.path('DIR', 'where keys are kept; by default ~/.local/state/wayleave/ROLE'),
  logLevel: option.choice(LOG_LEVELS, 'the least severe records to log').default('info'),
  admin: option.custom('HOST:PORT', 'serve a status page, /metrics and /healthz here', (text) =>
    parseEndpoint(text, ['http']),
  ),
  acceptProxy: option
    .custom('CIDR', 'require a PROXY header, and only from these senders; "unix" for Unix sockets', checkedSender)
    .list(),
  acceptProxyMixed: option.flag('take PROXY v1 lines that mix IPv4 and IPv6, as nginx may send'),
  drainTimeout: option.duration('how long running connections get to finish after SIGTERM').default('30s'),
  handshakeTimeout: option
    .duration('how long a client gets for its handshake')
    .default(`${DEFAULT_HANDSHAKE_TIMEOUT_MS / 1000}s`),
  idleTimeout: option.duration('break a forwarded connection after this much silence; 0 never does').default('0'),
  maxConnections: option
    .integer('connections in all; beyond it, the client that holds most gives way', 1)
    .default(String(DEFAULT_MAX_CONNECTIONS)),
  maxPerClient: option.integer('connections that one address or IPv6 /64 may have open; by default, any number', 1),
  maxRatePerClient: option.integer('connections that it may open in a second; by default, any number', 1),
};

export const tlsOptions = {
  tlsCert: option.file('PEM certificate chain for TLS listeners'),
  tlsKey: option.file('PEM private key for TLS listeners'),
};

export const forwardOptions = {
  sendProxy: option.custom('v1|v2', "tell the service each client's address in a PROXY header", parseProxyVersion),
};

export const dialOptions = {
  via: option.text('HOP', 'dial through this hop, the nearest first').list({ commas: false }).secret(),
  ca: option.file("PEM certificates to trust when dialling, in place of the system's"),
};
