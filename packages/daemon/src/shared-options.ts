import { DEFAULT_HANDSHAKE_TIMEOUT_MS, DEFAULT_MAX_CONNECTIONS, parseEndpoint } from '@wayleave/net';
import { option } from './options/option.ts';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

export const daemonOptions = {
  config: option.path('FILE', 'read options from a TOML file'),
  check: option.flag('validate the options and exit'),
  state: option.path('DIR', 'where keys are kept; by default ~/.local/state/wayleave/ROLE'),
  logLevel: option.choice(LOG_LEVELS, 'the least severe records to log').default('info'),
  admin: option.custom('HOST:PORT', 'serve /metrics and /healthz here', (text) => parseEndpoint(text, ['http'])),
  drainTimeout: option.duration('how long running connections get to finish after SIGTERM').default('30s'),
  handshakeTimeout: option
    .duration('how long a client gets for its handshake')
    .default(`${DEFAULT_HANDSHAKE_TIMEOUT_MS / 1000}s`),
  idleTimeout: option.duration('break a forwarded connection after this much silence; 0 never does').default('0'),
  maxConnections: option.integer('refuse connections beyond this many', 1).default(String(DEFAULT_MAX_CONNECTIONS)),
};

export const tlsOptions = {
  tlsCert: option.file('PEM certificate chain for TLS listeners'),
  tlsKey: option.file('PEM private key for TLS listeners'),
};

export const dialOptions = {
  via: option.text('HOP', 'dial through this hop, the nearest first').list({ commas: false }).secret(),
  ca: option.file("PEM certificates to trust when dialling, in place of the system's"),
};
