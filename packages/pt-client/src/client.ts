import { parseHostPort, UsageError, type HostPort } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { parseBridge, type Args } from '@wayleave/core/pt';
import { checkListenOptions, dialTcp, listen, NO_TARGET } from '@wayleave/net';
import { listenForDatagrams } from '@wayleave/net/internal';
import type { Dialer, ListenOptions, Server, ServerOptions, Session } from '@wayleave/net';
import { loadTransport, type TransportClientOptions } from '@wayleave/pt-transports';
import { countDrops, framingOf, type ModeOptions } from '@wayleave/pt-transports/dispatcher';
import { serveSocks } from './socks-mode.ts';

export interface PtClientOptions extends ServerOptions, ModeOptions, TransportClientOptions {
  /** A link or a bridge line. It stands for `transport`, `target` and `args`, which win over it. */
  bridge?: string | undefined;
  transport?: string | undefined;
  /** The transport's server. Without it, each SOCKS client names one. */
  target?: HostPort | string | undefined;
  /** A SOCKS client's own arguments win over these. */
  args?: Args | undefined;
  /** The way to the server. */
  dial?: Dialer | undefined;
  /** Permits listeners that other machines can reach. Whoever does may use the transport. */
  allowAnonymous?: boolean | undefined;
}

/** Refuses what `createPtClient` would, and gives the function that starts it. */
export async function preparePtClient(options: PtClientOptions): Promise<() => Promise<Server>> {
  const { mode = 'socks5', dial: below = dialTcp } = options;
  const bridge = options.bridge === undefined ? undefined : parseBridge(options.bridge);
  const name = options.transport ?? bridge?.transport;
  if (name === undefined) throw new UsageError('MISSING_OPTION', 'there is neither a transport nor a bridge');
  const transport = await loadTransport(name);
  const target =
    typeof options.target === 'string' ? parseHostPort(options.target) : (options.target ?? bridge?.address);
  const args = { ...bridge?.args, ...options.args };
  const listenOptions = listenOptionsOf(options);

  function dialerFor(own: Args): Dialer {
    const dial = transport.client({ ...args, ...own }, options)(below);
    return (asked, dialOptions) => dial(target ?? asked, dialOptions);
  }

  if (mode === 'socks5') {
    if (bridge) dialerFor({});
    return () =>
      listen(listenOptions, (_connection, session) => {
        session.details = { transport: name };
        return serveSocks(session, dialerFor, options);
      });
  }

  if (!target && args.url === undefined) {
    throw new UsageError('MISSING_OPTION', `${mode} has nowhere to go`, {
      hint: 'give --target HOST:PORT, or --bridge',
    });
  }
  const dial = dialerFor({});
  const forward = (session: Session): Promise<void> => {
    session.details = { transport: name };
    return session.forward(dial, NO_TARGET);
  };
  const framing = framingOf(options);
  if (framing)
    return () => listenForDatagrams({ ...listenOptions, framing, onDropped: countDrops(options.monitor) }, forward);
  return () => listen(listenOptions, (_connection, session) => forward(session));
}

/** Takes an application's connections or datagrams, and carries them through a transport. */
export async function createPtClient(options: PtClientOptions): Promise<Server & AsyncDisposable> {
  return disposable(await (await preparePtClient(options))());
}

function listenOptionsOf(options: PtClientOptions): ListenOptions & ModeOptions {
  const { mode = 'socks5', hideAddresses = true, allowAnonymous } = options;
  const loopbackOnly = allowAnonymous ? undefined : 'listen on loopback, or pass --allow-anonymous';
  const endpoints = checkListenOptions({ ...options, schemes: LISTEN_SCHEMES, loopbackOnly });
  // The mode decides what is spoken, and the scheme is made to say so.
  const scheme = framingOf(options) ? 'udp' : mode === 'socks5' ? mode : 'tcp';
  const misfit = endpoints.find((each) => each.scheme !== 'tcp' && each.scheme !== scheme);
  if (misfit) {
    throw new UsageError('BAD_ENDPOINT', `${mode} does not listen on ${misfit.scheme}://`, { hint: 'check --mode' });
  }
  return { ...options, hideAddresses, loopbackOnly, listen: endpoints.map(({ address }) => ({ scheme, address })) };
}

export const LISTEN_SCHEMES = ['tcp', 'socks5', 'udp'];
