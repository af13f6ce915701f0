import { parseAddress, UsageError, type Address, type HostPort } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { formatBridgeLink, type Args } from '@wayleave/core/pt';
import { StateFolder } from '@wayleave/daemon';
import { checkListenOptions, dialTcp, requireHostPort, type Dialer, type Server } from '@wayleave/net';
import { datagramDialer } from '@wayleave/net/internal';
import { loadTransport, type Transport, type TransportServerOptions } from '@wayleave/pt-transports';
import { countDrops, framingOf, type ModeOptions } from '@wayleave/pt-transports/dispatcher';
import { extOrPort } from './ext-orport.ts';

export interface PtServerOptions extends Omit<TransportServerOptions, 'state'>, ModeOptions {
  transport: string;
  args?: Args | undefined;
  /** The service that every client is joined to. */
  target: Address | string;
  /** Says that the target is an Extended ORPort, whose cookie is in this file. */
  authCookieFile?: string | undefined;
  /** The way to the target, in the stream modes. */
  dial?: Dialer | undefined;
  /** The folder for keys. Without it they last as long as the server. */
  state?: StateFolder | string | undefined;
  /** The address to put in `link`, where clients cannot use the listener's own. */
  advertise?: HostPort | undefined;
}

export interface PtServer extends Server {
  /** What clients need. It may be a secret, as may `link`. */
  args: Args;
  /** The hop that leads here. A Unix socket has none, unless it is advertised. */
  link: string | undefined;
  /** What a parent such as tor is told. */
  reportedAddress: HostPort | undefined;
}

/** Refuses what `createPtServer` would, and changes nothing. */
export async function checkPtServer(options: PtServerOptions): Promise<ReturnType<Transport['server']>> {
  checkListenOptions(options);
  if (framingOf(options)) {
    if (options.authCookieFile !== undefined) {
      throw new UsageError('BAD_ARGUMENT', 'an Extended ORPort takes no datagrams', { hint: 'give a UDP target' });
    }
    requireHostPort(targetOf(options));
  }
  return (await loadTransport(options.transport)).server(options.args ?? {});
}

/** Takes a transport's clients and joins each to the target. Their addresses are hidden unless `hideAddresses` is false. */
export async function createPtServer(options: PtServerOptions): Promise<PtServer & AsyncDisposable> {
  const { transport, state, hideAddresses = true } = options;
  const serve = await checkPtServer(options);
  const [dial, target] = [dialerOf(options), targetOf(options)];
  const server = await serve(
    { ...options, hideAddresses, state: typeof state === 'string' ? new StateFolder(state) : state },
    (session) => {
      session.details = { transport };
      return session.forward(dial, target);
    },
  );
  const { endpoints, args } = server;
  const bound = endpoints.map(({ address }) => address).find((address) => 'host' in address);
  const address = options.advertise ?? server.publicAddress ?? bound;
  return disposable<PtServer>({
    endpoints,
    args,
    link: address && formatBridgeLink({ transport, address, args }),
    reportedAddress: server.reportedAddress ?? bound,
    close: (closeOptions) => server.close(closeOptions),
  });
}

function targetOf({ target }: PtServerOptions): Address {
  return typeof target === 'string' ? parseAddress(target) : target;
}

function dialerOf(options: PtServerOptions): Dialer {
  const { dial = dialTcp, authCookieFile } = options;
  const framing = framingOf(options);
  if (framing) return datagramDialer({ ...options, framing, onDropped: countDrops(options.monitor) });
  return authCookieFile === undefined ? dial : extOrPort(authCookieFile, options.transport)(dial);
}
