import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { formatAddress, UsageError } from '@wayleave/core';
import { TRANSPORTS } from '@wayleave/core/jet';
import { defineDaemon, option, type DaemonContext, type Values } from '@wayleave/daemon';
import { checkExposeOptions, expose, type ExposeOptions } from './expose.ts';
import { checkPlainOptions, exposePlain, type PlainExposeOptions } from './expose-plain.ts';
import { createIdentity, parseIdentity } from './identity.ts';
import { dialService, parseServiceTarget, type ServiceTarget } from './target.ts';

const options = {
  to: option
    .custom(
      'HOST:PORT',
      'the service: PORT, HOST:PORT, http://HOST:PORT, udp://HOST:PORT or unix:PATH; usually given as a bare argument',
      parseServiceTarget,
    )
    .required(),
  relay: option
    .text('URL', "the relay's ws, wss, http or https URL; it may hold a path, and a login for its front")
    .required()
    .secret(),
  header: option.text('NAME:VALUE', "an HTTP header for the relay's front").list({ commas: false }).secret(),
  name: option.text('NAME', 'the name to claim at the relay; by default one made from the key'),
  apiKey: option.text('KEY', 'the API key or token of a guarded relay').secret(),
  transports: option.choice(TRANSPORTS, 'use only these for streams').list(),
  direct: option.listen(['tcp'], 'also listen here for clients that need no relay, and tell link holders'),
  punch: option.flag('try a direct path through NATs with clients that have --punch; they learn this address'),
  relayHost: option.text('HOST', "a host outside the relay's own domain that its candidates may name").list(),
  keepalive: option.duration('time between pings; two silent intervals end a link or a carrier').default('15s'),
  resumeTimeout: option.duration('how long streams wait for a broken path to come back; 0 never waits').default('2m'),
  udpIdleTimeout: option.duration('end a UDP flow after this much silence; 0 never does').default('2m'),
  trustClientAddress: option.flag("take each stream's client address from connect, in place of connect's own"),
  association: option.text('UUID', 'plain JET: accept on this association, with no encryption').secret(),
  candidate: option.text('UUID', 'plain JET: accept on this candidate').secret(),
};

type Options = Values<typeof options>;

export const command = defineDaemon({
  name: 'expose',
  summary: 'Offer a service through a JET relay, and print the link to it',
  usage: '[HOST:]PORT --relay URL [--name NAME]',
  examples: [
    ['Offer a local web server, and print its link', 'wayleave expose 127.0.0.1:8000 --relay wss://relay.example.com'],
    [
      'Offer ssh under a name, at a relay that asks for a key',
      'wayleave expose 127.0.0.1:22 --relay wss://relay.example.com --name ssh --api-key-file relay.key',
    ],
    ['Offer a DNS server', 'wayleave expose udp://127.0.0.1:53 --relay wss://relay.example.com'],
  ],
  details: 'Whoever has the link gets to the service: "wayleave connect LINK". Its keys are kept in --state.',
  options,
  argument: 'to',
  dials: 'as-client',
  forwards: true,

  check(values, context) {
    const plain = plainOptions(values, context);
    if (values.to.isUdp && (plain || context.sendProxyVersion)) {
      throw new UsageError('BAD_ARGUMENT', `${plain ? 'plain JET' : '--send-proxy'} cannot go with a udp:// service`);
    }
    if (plain) checkPlainOptions(plain);
    else checkExposeOptions(exposeOptions(values, context));
  },

  async start(values, context) {
    const plain = plainOptions(values, context);
    if (plain) return exposePlain(plain);
    let { apiKey } = values;
    const identity = await loadIdentity(values, context);
    const exposed = await expose({ ...exposeOptions(values, context), identity, apiKey: () => apiKey });
    return { ...exposed, reloads: ['apiKey'], reload: (fresh) => void (apiKey = fresh.apiKey) };
  },
});

function exposeOptions(values: Options, context: DaemonContext): ExposeOptions {
  return {
    ...context.server,
    target: values.to,
    datagrams: values.to.isUdp,
    udpIdleTimeoutMs: values.udpIdleTimeout,
    relay: values.relay,
    headers: values.header,
    name: values.name,
    dial: context.dial,
    // --via and HTTPS_PROXY are the way to the relay. The service is on this side of them.
    dialTarget: context.sendProxy(dialService),
    ca: context.ca,
    keepAliveMs: values.keepalive,
    resumeTimeoutMs: values.resumeTimeout,
    trustClientAddress: values.trustClientAddress,
    transports: values.transports.length > 0 ? values.transports : undefined,
    direct: values.direct,
    punch: values.punch,
    relayHosts: values.relayHost,
    onOutage: (reason) =>
      reason ? context.health.waitingFor('the relay', reason) : context.health.recovered('the relay'),
  };
}

function plainOptions(values: Options, context: DaemonContext): PlainExposeOptions | undefined {
  const { association, candidate, name, direct, punch } = values;
  if (association === undefined && candidate === undefined) return undefined;
  if (association === undefined || candidate === undefined || name !== undefined || direct.length > 0 || punch) {
    throw new UsageError(
      'BAD_ARGUMENT',
      'plain JET takes --association and --candidate, and no --name, --direct or --punch',
    );
  }
  return { ...exposeOptions(values, context), association, candidate };
}

/** Each name has its own keys, so that one link opens one service. Without a name, each target has. */
async function loadIdentity({ name, to }: Options, { state }: DaemonContext): Promise<Buffer> {
  const file = name === undefined ? `targets/${digestOf(to)}.json` : `names/${name.toLowerCase()}.json`;
  const identity = await state.readOrCreate(file, createIdentity);
  parseIdentity(identity, join(state.path, file));
  return identity;
}

function digestOf(target: ServiceTarget): string {
  return createHash('sha256')
    .update(`${target.isUdp ? 'udp://' : ''}${formatAddress(target)}`)
    .digest('hex')
    .slice(0, 16);
}
