import { codeOf, isValidHost, UsageError } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { formatJetLink, parseRelayUrl, parseServiceName, TRANSPORTS } from '@wayleave/core/jet';
import type { RelayUrl, Transport } from '@wayleave/core/jet';
import { checkListenOptions, closeWith, DEFAULT_MAX_CONNECTIONS, dialTcp, listen } from '@wayleave/net';
import { silentLogger, systemClock } from '@wayleave/net';
import type { Connection, Endpoint, ListenOptions, Server, ServerOptions } from '@wayleave/net';
import { Answerer } from './answerer.ts';
import { serveDirect } from './direct.ts';
import { createIdentity, parseIdentity } from './identity.ts';
import { obstacleToPunching } from './punch/hole.ts';
import { forHandshakes, Reception, type ReceptionOptions } from './reception.ts';
import { claimName, followLink } from './relay-link.ts';
import { shuttingDown, stayAtRelay, type Exposed } from './service.ts';

export interface ExposeOptions extends ReceptionOptions, Pick<ServerOptions, 'acceptProxy'> {
  /** By default, one made from the identity. */
  name?: string | undefined;
  /** From `createIdentity`. Without it the link is new each time. */
  identity?: string | Buffer | undefined;
  /** An API key or token of a guarded relay. A function is asked each time the link is made. */
  apiKey?: string | (() => string | undefined) | undefined;
  /** The only transports to use for streams. */
  transports?: readonly Transport[] | undefined;
  /** Where to listen for clients that can come without the relay. Those who have the link learn these addresses. */
  direct?: readonly (string | Endpoint)[] | undefined;
  /** Lets clients that ask for it try a direct path through NATs, which shows them our address. Never around `dial`. */
  punch?: boolean | undefined;
  /** Hosts outside the relay's own domain that its candidates may name. */
  relayHosts?: readonly string[] | undefined;
}

interface CheckedOptions {
  front: RelayUrl;
  name: string | undefined;
  direct: ListenOptions;
}

/** Throws whatever `expose` would about these options, and changes nothing. */
export function checkExposeOptions(options: ExposeOptions): CheckedOptions {
  const { relay, headers } = parseRelayUrl(options.relay, options.headers);
  const { transport } = relay;
  if (transport !== 'ws' && transport !== 'wss') {
    throw new UsageError('JET_BAD_URL', "a named service needs the relay's ws://, wss://, http:// or https:// URL", {
      hint: 'give that; streams still take tcp where they can',
    });
  }
  const name = options.name === undefined ? undefined : parseServiceName(options.name);
  if (options.name !== undefined && name === undefined) {
    throw new UsageError('BAD_VALUE', 'that is not a service name', {
      hint: 'use up to 63 letters, digits, ".", "-" and "_"',
    });
  }
  if (!(options.relayHosts ?? []).every(isValidHost))
    throw new UsageError('BAD_VALUE', 'a relay host is a name or an IP address, with no port');
  const direct = { ...forHandshakes(options), listen: options.direct ?? [], schemes: ['tcp'] };
  checkListenOptions(direct);
  return { front: { relay: { ...relay, type: undefined }, headers }, name, direct };
}

/** Offers a service through a relay to whoever has the link. It resolves once the name is claimed. */
export async function expose(options: ExposeOptions): Promise<Exposed & AsyncDisposable> {
  const { front, direct, name: givenName } = checkExposeOptions(options);
  const { relay } = front;
  const { log = silentLogger, clock = systemClock, monitor, maxConnections = DEFAULT_MAX_CONNECTIONS } = options;
  const identity = parseIdentity(options.identity ?? createIdentity());
  const name = givenName ?? `s-${Buffer.from(identity.publicKey, 'base64url').toString('hex', 0, 6)}`;
  const way = { ...options, dial: options.dial ?? dialTcp, front };
  const obstacle = options.punch && obstacleToPunching(way.dial, options.transports ?? TRANSPORTS);
  if (obstacle) log.warn({ code: codeOf(obstacle) }, `punching is off: ${obstacle.message}`);
  const reception = new Reception(name, identity, options, options.punch && !obstacle ? way : undefined);
  const { sessions } = reception;
  const closer = new AbortController();
  let link: Connection | undefined;
  let standBy = false;

  const answerer = new Answerer({
    way,
    log,
    clock,
    monitor,
    linkKey: identity.linkKey,
    transports: options.transports ?? TRANSPORTS,
    relayHosts: options.relayHosts ?? [],
    room: () => (closer.signal.aborted ? 0 : maxConnections),
    onSelected: (selected, client) => reception.take(selected, client),
  });
  const listener: Server = await listen(direct, (_, session) =>
    serveDirect(session, (id) => answerer.negotiations.get(id)),
  );
  answerer.directEndpoints = listener.endpoints;
  monitor?.gauge('jet_relay_linked', '1 while the name is held at the relay', () => Number(link !== undefined));
  monitor?.gauge('jet_sessions', 'Sessions of clients, with or without a carrier', () => sessions.size);
  monitor?.gauge('jet_negotiations', 'Offers with no candidate selected yet', () => answerer.negotiations.size);

  async function stay(arrived: () => void): Promise<void> {
    const apiKey = typeof options.apiKey === 'function' ? options.apiKey() : options.apiKey;
    try {
      const hasDirectCandidates = listener.endpoints.length > 0;
      const claim = { name, identity, apiKey, standBy, hasDirectCandidates };
      const current = await claimName(way, claim, { clock, signal: closer.signal });
      [link, standBy] = [current, false];
      arrived();
      await followLink(current, (message) => answerer.receive(message, current));
    } catch (error) {
      // Taking the name back would set two processes fighting over it.
      if (codeOf(error) === 'JET_REPLACED') standBy = true;
      if (link && !closer.signal.aborted) sessions.notifyAll({ type: standBy ? 'retire' : 'move' });
      throw error;
    } finally {
      link = undefined;
    }
  }

  const close: Exposed['close'] = async (closeOptions) => {
    closer.abort(shuttingDown());
    answerer.endAll();
    const goodbye = link && closeWith(link, undefined, clock);
    await Promise.all([goodbye, reception.close(closeOptions), listener.close(closeOptions)]);
  };
  await stayAtRelay({
    log,
    clock,
    signal: closer.signal,
    giveUp: options.signal,
    close,
    stay,
    isAwaited: () => sessions.hasStreams,
    onOutage: options.onOutage,
  });
  return disposable({
    endpoints: listener.endpoints,
    link: formatJetLink({ relay, name, key: identity.linkKey }),
    close,
  });
}
