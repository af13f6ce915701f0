// The two ways in which a client gets a secure channel to its service.
import { codeOf, type Clock } from '@wayleave/core';
import { formatCandidateUrl, rankOf, type CandidateUrl, type JetLink } from '@wayleave/core/jet';
import { dialWithHandshake, type Connection, type DialOptions, type Logger } from '@wayleave/net';
import type { WayOut } from './dial-candidate.ts';
import { openChannel, type SecureChannel } from './secure-channel.ts';
import { meetAtRelay, negotiate } from './signalling.ts';

export type MeetOptions = DialOptions & { clock: Clock };

export interface FoundChannel extends SecureChannel {
  url: CandidateUrl;
  /** The service has a candidate that ranks higher. */
  betterExists: boolean;
}

/** How a relay, a service or a front says that it knows no `/jet/meet`. */
const CANNOT_MEET = new Set<string | undefined>(['JET_UNKNOWN_PATH', 'JET_UNAUTHORIZED', 'JET_REFUSED']);

export class Meeter {
  readonly link: JetLink;
  readonly #way: WayOut;
  readonly #log: Logger;
  #canMeetAtRelay: boolean;

  constructor(link: JetLink, way: WayOut, log: Logger) {
    this.link = link;
    this.#way = way;
    this.#log = log;
    this.#canMeetAtRelay = link.transports.includes(link.relay.transport);
  }

  /** In one request if it is `eager` and all three can; otherwise on the best candidate. */
  async meet({ eager, ...options }: MeetOptions): Promise<FoundChannel> {
    if (!eager || !this.#canMeetAtRelay) return this.negotiate(options);
    const met = await meetAtRelay(this.#way, this.link, options).catch((error: unknown) => {
      if (!CANNOT_MEET.has(codeOf(error))) throw error;
      this.#canMeetAtRelay = false;
    });
    const url = { ...this.link.relay, type: 'relay' } as const;
    try {
      const betterExists = met?.ways.some((way) => rankOf(way) < rankOf(url)) ?? false;
      if (met) return await this.#secure(met.connection, url, options, betterExists);
    } catch (error) {
      if (options.signal?.aborted || codeOf(error) === 'TIMEOUT') throw error;
    }
    // Once it has said yes, the relay can only hang up. The longer way gets the reason, or puts a wrong clock right.
    return this.negotiate({ ...options, onHop: undefined });
  }

  async negotiate(options: MeetOptions, isWanted?: (url: CandidateUrl) => boolean): Promise<FoundChannel> {
    const { connection, url } = await negotiate(this.#way, this.link, options, isWanted);
    return this.#secure(connection, url, options, false);
  }

  async #secure(
    below: Connection,
    url: CandidateUrl,
    options: MeetOptions,
    betterExists: boolean,
  ): Promise<FoundChannel> {
    const { link } = this;
    this.#log.debug({ service: link.name, candidate: formatCandidateUrl(url) }, 'selected a candidate');
    const open = (connection: Connection): Promise<SecureChannel> => openChannel(connection, link);
    return { ...(await dialWithHandshake(async () => below, link.relay.address, options, open)), url, betterExists };
  }
}

export function describePath({ type, transport }: CandidateUrl): string {
  return type === 'host' ? 'direct' : `relay over ${transport}`;
}
