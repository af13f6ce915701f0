import type { Duplex } from 'node:stream';
import { codeOf, IpRanges, ProtocolError, UsageError, type Address, type Parser } from '@wayleave/core';
import { DEFAULT_MAX_PROXY_HEADER_BYTES, parseProxyHeader } from '@wayleave/core/proxy';
import type { ProxyHeader, ProxyParseOptions } from '@wayleave/core/proxy';
import type { Origin } from '../connection.ts';
import { closedEarly, readMessage } from '../handshake.ts';

export interface AcceptProxyOptions extends ProxyParseOptions {
  /** Who may send a header, and must: IP addresses, CIDR blocks, and `unix` for whoever can open a Unix socket. */
  trusted: readonly string[];
}

/** The same, where one sender may stand without a list. */
type AcceptProxyInput = Omit<AcceptProxyOptions, 'trusted'> & { trusted: string | readonly string[] };

const UNIX_PEERS = 'unix';

/** Takes PROXY headers from trusted senders, on streams and in datagrams. */
export class ProxyReceiver {
  readonly #ranges: IpRanges;
  readonly #trustsUnix: boolean;
  readonly #parse: Parser<ProxyHeader>;
  readonly #maxBytes: number;

  constructor(options: AcceptProxyInput) {
    this.#ranges = trustedRanges(options);
    this.#trustsUnix = [options.trusted].flat().includes(UNIX_PEERS);
    this.#parse = (bytes) => parseProxyHeader(bytes, options);
    // The parser holds the limit, and has the better error.
    this.#maxBytes = Math.max(options.maxBytes ?? 0, DEFAULT_MAX_PROXY_HEADER_BYTES);
  }

  /**
   * Reads the header and leaves what follows in the stream. Nothing is read from a stranger. `sender` is the TCP
   * peer, or the Unix socket that was connected to, or `undefined` if the peer was gone before it could be named.
   */
  async read(stream: Duplex, sender: Address | undefined): Promise<ProxyHeader> {
    if (!sender) throw closedEarly(0);
    this.#checkTrust(sender);
    try {
      return await readMessage(stream, this.#parse, this.#maxBytes);
    } catch (error) {
      // A balancer's plain TCP check connects and resets.
      throw codeOf(error) === 'ECONNRESET' && !stream.readableDidRead ? closedEarly(0) : error;
    }
  }

  /** Each datagram holds one whole header before its payload. `origin` is the datagram's own. */
  unwrap(datagram: Buffer, origin: Origin & { remote: Address }): { origin: Origin; payload: Buffer } {
    this.#checkTrust(origin.remote);
    const parsed = this.#parse(datagram);
    if (!parsed) throw new ProtocolError('PROXY_TRUNCATED', 'the datagram ends inside its PROXY header');
    return { origin: originBehind(parsed.value, origin), payload: datagram.subarray(parsed.length) };
  }

  #checkTrust(sender: Address): void {
    if ('path' in sender ? this.#trustsUnix : this.#ranges.has(sender.host)) return;
    throw new ProtocolError('PROXY_UNTRUSTED', 'the peer is not trusted to send a PROXY header', {
      hint: `if it is your load balancer, add ${'path' in sender ? `"${UNIX_PEERS}"` : 'its address'} to the trusted senders`,
    });
  }
}

/** Throws a `UsageError` for a list that is empty or misspelt. */
export function trustedRanges({ trusted }: AcceptProxyInput): IpRanges {
  const senders = trusted ? [trusted].flat() : [];
  if (senders.length > 0) return new IpRanges(senders.filter((each) => each !== UNIX_PEERS));
  throw new UsageError('PROXY_NO_SENDERS', 'nobody is trusted to send a PROXY header', {
    hint: "give a list of your load balancers' addresses",
  });
}

/** The origin that a trusted header vouches for. Where it names no client, the real ends stay. */
export function originBehind(header: ProxyHeader, { remote, local }: Origin): Origin {
  return { remote: header.source ?? remote, local: header.destination ?? local, proxy: { header, sender: remote } };
}

/** True when the sender speaks for itself, as in a health check: v2 says LOCAL, and v1 names the sender's own port. */
export function isSendersOwn({ source }: ProxyHeader, sender: Address | undefined): boolean {
  if (!source) return true;
  if (!sender || 'path' in source || 'path' in sender || source.port !== sender.port) return false;
  return new IpRanges([source.host]).has(sender.host);
}
