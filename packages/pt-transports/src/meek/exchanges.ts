import { randomBytes } from 'node:crypto';
import { codeOf, ProtocolError, toError, WayleaveError } from '@wayleave/core';
import { describeStatus, formatHead, parseFinalResponseHead, type ResponseHead } from '@wayleave/core/http';
import { formatMeekTurn, MEEK_TURN_HEADER, meekTurnOf, type MeekTurn } from '@wayleave/core/pt';
import { guardStep, readMessage, systemClock, type Connection, type DialOptions, type Logger } from '@wayleave/net';
import type { WebUrl } from '../web/arguments.ts';
import { refusedBy } from '../web/client.ts';
import { readBody } from './polled-stream.ts';

// lyrebird's.
const MAX_TRIES = 10;
const RETRY_PAUSE_MS = 100;

/** With these a front says that it did not pass the request on. After any other, the server may have acted on it. */
const NOT_PASSED_ON = new Set([408, 421, 429, 503]);
const STALE_CONNECTION_CODES = new Set(['CLOSED_SILENTLY', 'ECONNRESET', 'EPIPE']);
/** The page of meek-server's own 500, which is how it says that its service has closed. */
const SERVICE_CLOSED = 'Internal server error.\n';
/** meek-server forgets an id after 120 s, and takes its next request for a new stream. A request needs time to get there. */
const REMEMBERED_MS = 115_000;

export interface Link {
  connection: Connection;
  url: WebUrl;
}

export interface Reply {
  body: Buffer;
  /** Only our own server sends it. */
  turn: MeekTurn | undefined;
  /** A plain server's service has closed both directions, and may not have had this request. */
  closed?: boolean;
}

/**
 * One session's requests, over however many HTTP connections the path allows. A request is sent again only if it did not
 * reach the server, or if the server counts turns and so would refuse a repeat.
 */
export class Exchanges {
  readonly #id = randomBytes(16).toString('hex');
  readonly #reopen: () => Promise<Link>;
  readonly #options: DialOptions;
  readonly #log: Logger | undefined;
  #link: Link | undefined;
  #count = 0;
  #serverCounts = false;
  #warned = false;
  /** When the latest request that the server answered was sent. */
  #lastSeenAt = Infinity;

  constructor(link: Link, reopen: () => Promise<Link>, options: DialOptions, log: Logger | undefined) {
    this.#link = link;
    this.#reopen = reopen;
    this.#options = options;
    this.#log = log;
  }

  async send(body: Buffer, flags: Omit<MeekTurn, 'number'>, options = this.#options): Promise<Reply> {
    const turn = { number: this.#count++, ...flags };
    for (let tries = 1; ; tries++) {
      const outcome = await this.#attempt(body, turn, options);
      if (!('status' in outcome)) return outcome;
      const mayRepeat = NOT_PASSED_ON.has(outcome.status) || (this.#serverCounts && outcome.status >= 500);
      if (!mayRepeat || tries === MAX_TRIES) throw refusedBy('meek', outcome);
      if (!this.#serverCounts && turn.number > 0) this.#warnOfRepeat(outcome);
      await new Promise<void>((resolve) => (options.clock ?? systemClock).after(RETRY_PAUSE_MS, resolve));
      options.signal?.throwIfAborted();
    }
  }

  close(error?: Error): void {
    this.#take()?.connection.destroy(error);
  }

  #warnOfRepeat(response: ResponseHead): void {
    if (this.#warned) return;
    this.#warned = true;
    this.#log?.warn(
      { code: 'MEEK_REQUEST_REPEATED' },
      `a meek request got ${describeStatus(response)} and is sent again; this server cannot confirm that it missed the first`,
    );
  }

  /** Gives the head of a response that is not the server's reply. */
  async #attempt(body: Buffer, turn: MeekTurn, options: DialOptions): Promise<Reply | ResponseHead> {
    const kept = this.#take();
    const link = kept ?? (await this.#reopen());
    const { connection } = link;
    const done = guardStep('a meek request', options, (error) => connection.destroy(error));
    try {
      const outcome = await this.#exchange(link, body, turn);
      if (this.#link !== link) connection.destroy();
      return outcome;
    } catch (error) {
      connection.destroy(toError(error));
      // The front may have closed the connection just as the request left.
      if (!kept || !this.#serverCounts || !STALE_CONNECTION_CODES.has(codeOf(error) ?? '')) throw error;
    } finally {
      done();
    }
    return this.#attempt(body, turn, options);
  }

  async #exchange(link: Link, body: Buffer, turn: MeekTurn): Promise<Reply | ResponseHead> {
    const { connection, url } = link;
    const sentAt = (this.#options.clock ?? systemClock).now();
    if (!this.#serverCounts && sentAt - this.#lastSeenAt > REMEMBERED_MS) {
      throw new WayleaveError(
        'CONNECTION_CUT',
        'the meek session paused for so long that the server may have forgotten it',
        { fault: 'network' },
      );
    }
    const fields = {
      'X-Session-Id': this.#id,
      [MEEK_TURN_HEADER]: formatMeekTurn(turn),
      'Content-Length': body.length,
    };
    connection.write(Buffer.concat([formatHead(`POST ${url.path} HTTP/1.1`, { Host: url.host, ...fields }), body]));
    const response = await readMessage(connection, parseFinalResponseHead);
    const { version, status, headers } = response;
    if (status === 410) throw new WayleaveError('CONNECTION_CUT', 'the meek session was cut', { fault: 'network' });
    if (status === 500 && !this.#serverCounts && turn.number > 0) {
      const page = await readBody(connection, headers).catch(() => undefined);
      if (page?.toString() === SERVICE_CLOSED) return { body: Buffer.alloc(0), turn: undefined, closed: true };
    }
    if (status !== 200) return response;
    const answered = meekTurnOf(headers);
    // A body that runs until the close could be cut short unnoticed.
    const sized = headers.has('content-length') || headers.has('transfer-encoding');
    if (!sized || ((answered || this.#serverCounts) && answered?.number !== turn.number)) {
      throw new ProtocolError('MEEK_MALFORMED', 'the reply is not from this meek session');
    }
    this.#serverCounts = answered !== undefined;
    this.#lastSeenAt = sentAt;
    const reply = { body: await readBody(connection, headers), turn: answered };
    if (version === '1.1' && !/\bclose\b/i.test(headers.get('connection') ?? '')) this.#keep(link);
    return reply;
  }

  /** Whatever an idle connection brings, an end or a 408, it is of no more use. */
  #keep(link: Link): void {
    const { connection } = link;
    if (connection.destroyed || connection.readableEnded || connection.readableLength > 0) return;
    this.#link = link;
    connection.on('readable', this.#drop).on('end', this.#drop).on('close', this.#drop);
  }

  readonly #drop = (): void => this.close();

  #take(): Link | undefined {
    const link = this.#link;
    this.#link = undefined;
    link?.connection.off('readable', this.#drop).off('end', this.#drop).off('close', this.#drop);
    return link;
  }
}
