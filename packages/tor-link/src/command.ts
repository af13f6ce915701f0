import { parseHostPort } from '@wayleave/core';
import { ExitPolicy } from '@wayleave/core/tor';
import { defineDaemon, option, type DaemonContext, type Values } from '@wayleave/daemon';
import { AllowList } from '@wayleave/net';
import { DAY_MS } from './keys/key-file.ts';
import { checkRelayOptions, RELAY_DEFAULTS, type TorRelayOptions } from './relay/relay-options.ts';
import { createTorRelay } from './relay/tor-relay.ts';

const days = (ms: number): string => `${ms / DAY_MS}d`;

const options = {
  listen: option.listen(['tcp'], 'where to take links').default('127.0.0.1:9001'),
  address: option
    .custom('IP[:PORT]', 'where others reach this relay, if not where it listens', (text) => parseHostPort(text, 0))
    .list(),
  exitAllow: option
    .text('HOST:PORT', 'let streams exit to this host, network or *, on a port, range or *')
    .checkedBy((rule) => new AllowList([rule]))
    .list(),
  exitPolicy: option
    .text('RULE', 'a rule as tor writes it, such as "accept *:443"; tried before --exit-allow')
    .checkedBy((rule) => new ExitPolicy([rule]))
    .list(),
  extendPrivate: option.flag('extend circuits to private addresses even though others can reach this relay'),
  rate: option.size('limit all links together to this many bytes a second, each way'),
  burst: option.size("how much may pass at once under --rate; by default one second's worth"),
  maxCircuits: option.integer('refuse circuits beyond this many', 1).default(String(RELAY_DEFAULTS.maxCircuits)),
  maxMemory: option
    .size('destroy the stalest circuits when this much is queued')
    .default(`${RELAY_DEFAULTS.maxMemoryBytes / 2 ** 20}MiB`),
  onionKeyLifetime: option
    .duration('replace the onion key, and with it the hop, this often; 0 never does')
    .default(days(RELAY_DEFAULTS.onionKeyLifetimeMs)),
  onionKeyGrace: option
    .duration('how long a replaced onion key is still accepted; at least 7d')
    .default(days(RELAY_DEFAULTS.onionKeyGraceMs)),
  nickname: option.text('NAME', 'the name in the descriptor').default(RELAY_DEFAULTS.nickname),
  contact: option.text('TEXT', "the operator's contact in the descriptor"),
  torNetwork: option.file('join the network of the DirAuthority lines in this torrc, and serve its directory'),
  authority: option.hostPort("upload the descriptor to this directory authority's DirPort").list(),
  dirCache: option.address('pass directory requests on to this DirPort, so that tor can use the relay as a bridge'),
  legacy: option.flag('also speak what tor has dropped: links 1 and 2, AUTH0001, TAP, CREATE and EXTEND'),
};

function relayOptions(values: Values<typeof options>, context: DaemonContext): TorRelayOptions {
  return {
    ...values,
    ...context.server,
    stateDir: context.state.path,
    dial: context.dial,
    addresses: values.address,
    authorities: values.authority,
    extendPrivate: values.extendPrivate || undefined,
    maxMemoryBytes: values.maxMemory,
    onionKeyLifetimeMs: values.onionKeyLifetime,
    onionKeyGraceMs: values.onionKeyGrace,
  };
}

export const torLinkCommand = defineDaemon({
  name: 'tor-link',
  summary: 'Relay Tor circuits, and print the tor:// hop for this relay',
  usage: '[--listen ADDR] [--exit-allow HOST:PORT]',
  examples: [
    ['Run a relay, and print its hop', 'wayleave tor-link --listen 9001 --state guard'],
    ['Run an exit that leads to one service', 'wayleave tor-link --listen 9002 --state exit --exit-allow 127.0.0.1:22'],
    ['Join a Tor network', 'wayleave tor-link --listen 0.0.0.0:9001 --address 192.0.2.1 --tor-network torrc.txt'],
  ],
  details: 'Each relay needs a --state folder of its own. An exit wants at least one relay before it in a circuit.',
  options,
  dials: 'as-server',
  check: (values, context) => checkRelayOptions(relayOptions(values, context)),

  async start(values, context) {
    const relay = await createTorRelay(relayOptions(values, context));
    return {
      endpoints: relay.endpoints,
      link: relay.link,
      close: (closeOptions) => relay.close(closeOptions),
      reloads: ['exitAllow', 'exitPolicy'],
      reload: (fresh) => relay.setExit(fresh),
    };
  },
});
