import { UsageError } from '@wayleave/core';
import { TRANSPORTS } from '@wayleave/core/jet';
import {
  defineDaemon,
  frontOptions,
  option,
  requireOneProcess,
  type DaemonContext,
  type Values,
} from '@wayleave/daemon';
import { checkRelayOptions, createJetRelay, DEFAULT_ASSOCIATION_TTL_MS, DEFAULT_MAX_ASSOCIATIONS } from './relay.ts';
import { parsePublicUrl, type JetRelayOptions } from './relay.ts';

const options = {
  listen: option.listen(TRANSPORTS).default('tcp://127.0.0.1:8080', 'ws://127.0.0.1:7171'),
  apiKey: option
    .text('KEY', 'a bearer key that opens REST and lets expose claim names')
    .list({ commas: false })
    .secret(),
  tokenKey: option.file('PEM public key of whoever signs JWT association tokens'),
  tokenAudience: option.text('NAME', 'refuse tokens whose jet_gw_id or aud names another relay than this').list(),
  allowAnonymous: option.flag('listen where other machines can reach it, even with no key'),
  ...frontOptions,
  publicUrl: option
    .text('URL', 'a candidate to hand out, in place of one for each listener')
    .checkedBy(parsePublicUrl)
    .list(),
  instance: option.text('HOST', 'a name that reaches this very relay, sent as Jet-Instance'),
  associationTtl: option
    .duration('how long an unused association lasts')
    .default(`${DEFAULT_ASSOCIATION_TTL_MS / 1000}s`),
  maxAssociations: option
    .integer('how many associations to keep in memory', 1)
    .default(String(DEFAULT_MAX_ASSOCIATIONS)),
  keepalive: option.duration('time between WebSocket pings; two silent intervals end a connection').default('15s'),
  store: option.text('URL', 'redis:// or rediss://; relays that share a store act as one').secret(),
  storeCert: option.file('PEM certificate to show to a rediss:// store'),
  storeKey: option.file('its PEM private key'),
  clusterListen: option.hostPort('where other relays connect; by default a free port on the way to the store'),
  clusterAddress: option.hostPort('what other relays dial, if that is not --cluster-listen'),
};

function relayOptions(values: Values<typeof options>, context: DaemonContext): JetRelayOptions {
  const { store, storeCert: cert, storeKey: key, clusterListen: listen, clusterAddress: address } = values;
  const { dial, ca, health } = context;
  const onOutage = (reason: string | undefined): void =>
    reason ? health.waitingFor('the store', reason) : health.recovered('the store');
  if (store === undefined && (listen ?? address ?? cert ?? key)) {
    throw new UsageError('BAD_ARGUMENT', 'a cluster needs a store', { hint: 'give --store redis://HOST:PORT' });
  }
  return {
    ...context.server,
    listen: values.listen,
    apiKeys: values.apiKey,
    tokenKey: values.tokenKey,
    tokenAudiences: values.tokenAudience,
    allowAnonymous: values.allowAnonymous,
    publicUrls: values.publicUrl,
    instance: values.instance,
    associationTtlMs: values.associationTtl,
    maxAssociations: values.maxAssociations,
    keepAliveMs: values.keepalive,
    cluster: store === undefined ? undefined : { store, dial, ca, cert, key, listen, address, onOutage },
  };
}

export const command = defineDaemon({
  name: 'jet-relay',
  summary: 'Join peers that can only dial out',
  usage: '[--listen URL]... [--api-key KEY] [--store redis://HOST:PORT]',
  examples: [
    ['Try it on this machine', 'wayleave jet-relay --listen ws://127.0.0.1:7171'],
    [
      'Serve the public, and ask those who expose a service for a key',
      'wayleave jet-relay --listen wss://0.0.0.0:443 --tls-cert cert.pem --tls-key key.pem --api-key-file relay.key',
    ],
  ],
  details:
    'REST and the signalling that "expose" and jet:// links need are on the ws and wss listeners.\n' +
    '--via is the way to the store and to other relays.',
  options,
  tls: true,
  dials: 'as-server',
  workers: true,
  check(values, context) {
    // Each worker is a relay of the cluster, with a port of its own.
    if (values.store === undefined) requireOneProcess(context, 'a relay with no --store');
    if (values.clusterAddress || values.clusterListen?.port) requireOneProcess(context, 'a fixed cluster port');
    checkRelayOptions(relayOptions(values, context));
  },
  async start(values, context) {
    const relay = await createJetRelay(relayOptions(values, context));
    return {
      ...relay,
      reloads: ['apiKey', 'tokenKey'],
      reload: (fresh) => relay.setCredentials(relayOptions(fresh, context)),
    };
  },
});
