import type { Duplex } from 'node:stream';
import { UsageError, type Address, type Clock, type HostPort } from '@wayleave/core';
import type { ProxyHeader } from '@wayleave/core/proxy';

/** What is known about the other end of a connection. */
export interface Origin {
  /** The peer, or the client that a trusted hop in front of us vouches for. */
  readonly remote?: Address | undefined;
  /** The address that `remote` reached. */
  readonly local?: Address | undefined;
  /** What the handshake proved about the peer, for people to read. Never a secret. */
  readonly identity?: string | undefined;
  /** Where a hop has a choice, the way that it takes now: for JET, `direct` or `relay over wss`. */
  readonly path?: string | undefined;
  /** The PROXY header that came first, and the real peer, which sent it. */
  readonly proxy?: { readonly header: ProxyHeader; readonly sender: Address | undefined } | undefined;
}

/**
 * A byte stream that knows its origin. Every implementation keeps these promises:
 * - `end()` half-closes, and the other direction goes on.
 * - `destroy(error)` reaches the peer as a break, and a break arrives as an error, never as a clean end.
 * - It has an `error` listener from birth. A late owner finds the failure in `errored`.
 */
export interface Connection extends Duplex {
  origin: Origin;
}

export interface HopReport {
  /** The hop, without its secrets. */
  hop: string;
  identity?: string | undefined;
  path?: string | undefined;
}

export interface DialOptions {
  /** Gives up the dial. It has no hold on the connection afterwards. */
  signal?: AbortSignal | undefined;
  /** The deadline for each step: the TCP connect, and every hop's handshake. */
  timeoutMs?: number | undefined;
  clock?: Clock | undefined;
  /** The IP address to dial from. */
  localAddress?: string | undefined;
  /** The port to dial from. */
  localPort?: number | undefined;
  /** Hears each address that a name resolves to on this machine, before any is dialled, and throws to refuse the name. */
  checkAddress?: ((name: string, ip: string) => void) | undefined;
  /** What follows is HTTP without TLS, to which the environment's `http_proxy` applies. */
  plainHttp?: boolean | undefined;
  /** The client on whose behalf we dial. */
  client?: Origin | undefined;
  /**
   * Lets a JET hop resolve before the target is reached, so that the first bytes travel with the opening. A refusal
   * then arrives as the connection's error.
   */
  eager?: boolean | undefined;
  /** Asks a JET hop for a flow to a UDP service. Each datagram, either way, follows its length in two big-endian bytes. */
  datagrams?: boolean | undefined;
  /** How long a JET session that this dial begins waits for a new carrier. The default is two minutes; 0 never waits. */
  resumeTimeoutMs?: number | undefined;
  /** Lets a JET session that this dial begins try for a direct path through NATs. Never around a hop or a proxy. */
  punch?: boolean | undefined;
  /** Told, with `undefined`, each time that this session gets a direct path, and otherwise why a try gave none. */
  onPunch?: ((failure: Error | undefined) => void) | undefined;
  /** Told of each hop as its handshake completes. */
  onHop?: ((report: HopReport) => void) | undefined;
}

export type Dialer = (target: Address, options?: DialOptions) => Promise<Connection>;

/** A cheaper dial, for a connection that is only to be pumped with `client`. It gives up when the client goes. */
export type PumpDialer = (client: Connection, target: Address, clock: Clock) => Connection | Promise<Connection>;

/** A dialer may offer one. A hop that has nothing to read can pass on the offer of the dialer below it. */
export type OffersPumpDialer = Dialer & { forPump?: PumpDialer | undefined };

export type Hop = (below: Dialer) => Dialer;

/** Under the 60 s after which common load balancers cut an idle connection. */
export const KEEP_ALIVE_MS = 25_000;

/** The target for a route whose last hop ends at a place of its own choosing. */
export const NO_TARGET: HostPort = Object.freeze({ host: '', port: 0 });

/** For hops that can only reach a host and port. */
export function requireHostPort(target: Address): HostPort {
  if ('path' in target) throw new UsageError('TARGET_UNSUPPORTED', 'this hop cannot reach a Unix socket');
  if (target.host === '') {
    throw new UsageError('TARGET_MISSING', 'there is nowhere to go', { hint: 'end the route with HOST:PORT' });
  }
  return target;
}

/** Makes a stream a `Connection`. The caller answers for the first two promises. */
export function asConnection<T extends Duplex>(stream: T, origin: Origin = {}): T & Connection {
  return Object.assign(stream.on('error', ignore), { origin }) as T & Connection;
}

function ignore(): void {}
