import { setMaxListeners } from 'node:events';
import { formatAddress, formatIp, isPrivateIp, parseUnmappedIp, WayleaveError, type HostPort } from '@wayleave/core';
import { isIdentity, type NextRelay } from '@wayleave/core/tor';
import { dialWithHandshake, SessionTable } from '@wayleave/net';
import type { CloseOptions, Connection, Dialer, Session, SessionOptions } from '@wayleave/net';
import { Shares } from '@wayleave/net/internal';
import type { LinkResources } from '../link/link-side.ts';
import { Link, type LinkHost } from '../link/link.ts';
import { remoteHost, type LinkOpener, type OpenedLink, type OwnRelay } from '../link/open-link.ts';

/** For the connection, and again for the handshake: both fit in the time that a client waits. */
const STEP_TIMEOUT_MS = 10_000;
const MAX_DIALS = 1000;

interface LinkPoolOptions {
  sessions: SessionOptions;
  resources: LinkResources;
  opener: LinkOpener;
  host: LinkHost;
  dial: Dialer;
  own(): OwnRelay;
  extendsToPrivate(): boolean;
}

interface KnownLink {
  link: Link;
  /** The IP address at its other end. */
  ip: string | undefined;
  /** Whether the relay calls that address its own. */
  canonical: boolean;
}

function usualSpelling(host: string | undefined): string | undefined {
  const bytes = parseUnmappedIp(host ?? '');
  return bytes && formatIp(bytes);
}

/** A relay's links. One to another relay serves every circuit that goes that way, whichever of the two opened it. */
export class LinkPool {
  size = 0;
  readonly #options: LinkPoolOptions;
  readonly #byFingerprint = new Map<string, Set<KnownLink>>();
  readonly #dials = new Map<string, Promise<Link>>();
  readonly #dialShares = new Shares<string>();
  readonly #outbound: SessionTable;
  readonly #closing = new AbortController();

  constructor(options: LinkPoolOptions) {
    this.#options = options;
    this.#outbound = new SessionTable(options.sessions);
    setMaxListeners(MAX_DIALS, this.#closing.signal);
  }

  async accept(connection: Connection, session: Session): Promise<void> {
    const { opener, resources } = this.#options;
    const opened = await opener.accept(connection, { now: resources.clock.now(), own: this.#options.own() });
    session.upgrade(opened.socket);
    serve(session, this.#add(opened, remoteHost(connection)));
  }

  async linkTo(next: NextRelay, client: string): Promise<Link> {
    const addresses = next.addresses.filter((address) => this.#mayDial(address));
    const [address] = addresses;
    if (!address) {
      throw new WayleaveError('TARGET_FORBIDDEN', 'the next relay has no address that may be dialled', {
        fault: 'peer',
        hint: 'pass --extend-private if private addresses are meant to be reached',
      });
    }
    const fingerprint = next.fingerprint.toString('hex');
    // 5.3.1: a link that someone made us dial through their own address must not carry anyone else's circuits.
    for (const { link, ip, canonical } of this.#byFingerprint.get(fingerprint) ?? []) {
      const rightPlace = canonical || addresses.some(({ host }) => usualSpelling(host) === ip);
      if (rightPlace && link.isUsable && link.peer && isIdentity(link.peer, next)) return link;
    }
    const key = [fingerprint, next.edKey?.toString('hex'), formatAddress(address)].join();
    const underWay = this.#dials.get(key);
    if (underWay) return underWay;
    if (!this.#dialShares.hasRoomFor(client, MAX_DIALS)) {
      throw new WayleaveError('TOR_RESOURCE_LIMIT', 'too many links are being opened', { fault: 'local' });
    }
    const dial = this.#dial(next, address, client)
      .finally(this.#dialShares.add(client, key))
      .finally(() => this.#dials.delete(key));
    this.#dials.set(key, dial);
    return dial;
  }

  close(options?: CloseOptions): Promise<void> {
    this.#closing.abort(new WayleaveError('SHUTTING_DOWN', 'the relay is shutting down', { fault: 'local' }));
    return this.#outbound.close(options);
  }

  #mayDial({ host, port }: HostPort): boolean {
    // The kernel takes the all-zero address to mean this machine.
    if (port === 0 || !parseUnmappedIp(host)?.some(Boolean)) return false;
    return !isPrivateIp(host) || this.#options.extendsToPrivate();
  }

  async #dial(expected: NextRelay, address: HostPort, client: string): Promise<Link> {
    const { dial, opener, resources } = this.#options;
    const step = { signal: this.#closing.signal, timeoutMs: STEP_TIMEOUT_MS, clock: resources.clock };
    const opened = await dialWithHandshake(dial, address, step, (connection) => {
      return opener.initiate(connection, {
        now: resources.clock.now(),
        own: this.#options.own(),
        expected,
        host: address.host,
      });
    });
    const link = this.#add(opened, address.host);
    this.#outbound.serve(opened.socket, (session) => serve(session, link), { client });
    return link;
  }

  #add(opened: OpenedLink, host: string | undefined): Link {
    const link = new Link(opened, this.#options.resources, this.#options.host);
    this.size++;
    void link.closed.then(() => this.size--);
    if (!link.peer) return link;

    const ip = usualSpelling(host);
    const known = { link, ip, canonical: ip !== undefined && opened.peerAddresses.includes(ip) };
    const fingerprint = link.peer.fingerprint.toString('hex');
    const links = this.#byFingerprint.get(fingerprint) ?? new Set();
    this.#byFingerprint.set(fingerprint, links.add(known));
    void link.closed.then(() => links.delete(known) && links.size === 0 && this.#byFingerprint.delete(fingerprint));
    return link;
  }
}

function serve(session: Session, link: Link): void {
  session.details = { link: link.peer ? 'relay' : 'client', version: link.version };
  session.established();
  session.onDrain(() => link.retire());
}
