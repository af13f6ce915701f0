import { formatIp, IpRanges, parseUnmappedIp, type HostPort } from '@wayleave/core';
import type { Origin } from '../connection.ts';

const UNIX_PEERS = 'unix';
/** Most fronts name no port, and tor refuses port 0. */
const UNKNOWN_PORT = 1;
const WITH_PORT = /^(?:\[([^\]]+)\]|([\d.]+))(?::(\d{1,5}))?$/;

/** The web servers and load balancers whose `X-Forwarded-For` is believed. */
export class TrustedFronts {
  readonly #ranges: IpRanges;
  readonly #trustsUnix: boolean;
  readonly #isEmpty: boolean;

  constructor(trusted: readonly string[] = []) {
    this.#ranges = new IpRanges(trusted.filter((each) => each !== UNIX_PEERS));
    this.#trustsUnix = trusted.includes(UNIX_PEERS);
    this.#isEmpty = trusted.length === 0;
  }

  has({ remote, local }: Origin): boolean {
    if (this.#isEmpty) return false;
    // A TCP peer that has reset has no address either, but our own end still has one.
    if (!remote) return this.#trustsUnix && (!local || 'path' in local);
    return 'path' in remote ? this.#trustsUnix : this.#ranges.has(remote.host);
  }

  /**
   * Each front appends its own peer, so the list is read from the right for as long as it names fronts. Whatever
   * stands further left, the client may have written.
   */
  clientIn(forwardedFor = ''): HostPort | undefined {
    let client: HostPort | undefined;
    for (const entry of forwardedFor.split(',').reverse()) {
      const hop = parseEntry(entry.trim());
      if (!hop) break;
      client = hop;
      if (!this.#ranges.has(hop.host)) break;
    }
    return client;
  }
}

function parseEntry(entry: string): HostPort | undefined {
  const [, bracketed, dotted, digits] = WITH_PORT.exec(entry) ?? [];
  const ip = parseUnmappedIp((bracketed ?? dotted ?? entry).replace(/%[\w.-]+$/, ''));
  const port = Number(digits) || UNKNOWN_PORT;
  return ip && port <= 65535 ? { host: formatIp(ip), port } : undefined;
}
