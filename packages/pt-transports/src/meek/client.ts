import { randomBytes } from 'node:crypto';
import { codeOf, ProtocolError, toError, WayleaveError } from '@wayleave/core';
import { formatHead, parseFinalResponseHead } from '@wayleave/core/http';
import { formatMeekTurn, MEEK_TURN_HEADER, meekTurnOf, type Args, type MeekTurn } from '@wayleave/core/pt';
import { guardStep, readMessage, systemClock, type Connection, type DialOptions, type Hop } from '@wayleave/net';
import type { TransportClientOptions } from '../transport.ts';
import type { WebUrl } from '../web/arguments.ts';
import { refusedBy, webDialer } from '../web/client.ts';
import { NO_LOAD, PolledStream, readBody } from './polled-stream.ts';

// meek_lite's.
const FIRST_POLL_MS = 100;
const SLOWEST_POLL_MS = 5000;
const POLL_GROWTH = 1.5;

const STALE_CONNECTION_CODES = new Set(['CLOSED_SILENTLY', 'ECONNRESET', 'EPIPE']);

interface Link {
  connection: Connection;
  url: WebUrl;
}

interface Reply {
  body: Buffer;
  /** Only our own server sends it. */
  turn: MeekTurn | undefined;
}

export function meekClient(args: Args, clientOptions?: TransportClientOptions): Hop {
  const dial = webDialer(args, clientOptions);
  return (below) => async (target, options) => {
    const open = (dialOptions?: DialOptions): Promise<Link> => {
      return dial(below, target, dialOptions, async (connection, url) => ({ connection, url }));
    };
    const link = await open(options);
    const stream = new PolledStream(link.connection.origin, options?.clock ?? systemClock);
    const later = { ...options, signal: undefined, onHop: undefined };
    const exchanges = new Exchanges(link, () => open(later), later);
    // An empty first exchange shows that there is a meek server at all.
    const first = await exchanges.send(NO_LOAD.body, {}, options);
    void poll(stream, exchanges, first)
      .catch((error: unknown) => stream.destroy(toError(error)))
      .finally(() => exchanges.close());
    return stream;
  };
}

async function poll(stream: PolledStream, exchanges: Exchanges, first: Reply): Promise<void> {
  let [reply, load] = [first, NO_LOAD];
  let [endSent, endReceived, saidFull] = [false, false, false];
  for (let pauseMs = 0; ;) {
    endReceived ||= reply.turn?.end ?? false;
    stream.receive({ body: reply.body, end: endReceived });
    if (endSent && endReceived) return;

    const mayLoad = !reply.turn?.full;
    const madeRoom = saidFull && !stream.isFull;
    const idle = reply.body.length === 0 && load.body.length === 0 && !load.end && !madeRoom;
    pauseMs = idle ? Math.min(Math.max(pauseMs * POLL_GROWTH, FIRST_POLL_MS), SLOWEST_POLL_MS) : 0;
    if (idle && !stream.hasLoad) await stream.change(pauseMs);
    else if (idle && !mayLoad) await stream.change(FIRST_POLL_MS);
    await stream.untilThereIsRoom();
    if (stream.destroyed) {
      if (reply.turn) await exchanges.send(NO_LOAD.body, { reset: true });
      return;
    }

    load = mayLoad ? stream.nextLoad() : NO_LOAD;
    saidFull = stream.isFull;
    reply = await exchanges.send(load.body, { end: load.end, full: saidFull });
    if (load.end) stream.endDelivered();
    endSent ||= load.end;
  }
}

/** One session's requests, over however many HTTP connections the path allows. */
class Exchanges {
  readonly #id = randomBytes(16).toString('hex');
  readonly #reopen: () => Promise<Link>;
  readonly #options: DialOptions;
  #link: Link | undefined;
  #count = 0;
  #serverCounts = false;

  constructor(link: Link, reopen: () => Promise<Link>, options: DialOptions) {
    this.#link = link;
    this.#reopen = reopen;
    this.#options = options;
  }

  async send(body: Buffer, flags: Omit<MeekTurn, 'number'>, options = this.#options): Promise<Reply> {
    const turn = { number: this.#count++, ...flags };
    // A kept connection may have been closed meanwhile. Trying again is safe only with a server that refuses repeats.
    const mayRetry = this.#serverCounts && this.#link !== undefined;
    try {
      return await this.#attempt(body, turn, options);
    } catch (error) {
      if (!mayRetry || !STALE_CONNECTION_CODES.has(codeOf(error) ?? '')) throw error;
      return this.#attempt(body, turn, options);
    }
  }

  close(error?: Error): void {
    this.#link?.connection.destroy(error);
    this.#link = undefined;
  }

  async #attempt(body: Buffer, turn: MeekTurn, options: DialOptions): Promise<Reply> {
    const link = (this.#link ??= await this.#reopen());
    const done = guardStep('a meek request', options, (error) => link.connection.destroy(error));
    try {
      return await this.#exchange(link, body, turn);
    } catch (error) {
      this.close(toError(error));
      throw error;
    } finally {
      done();
    }
  }

  async #exchange({ connection, url }: Link, body: Buffer, turn: MeekTurn): Promise<Reply> {
    const fields = {
      'X-Session-Id': this.#id,
      [MEEK_TURN_HEADER]: formatMeekTurn(turn),
      'Content-Length': body.length,
    };
    connection.write(Buffer.concat([formatHead(`POST ${url.path} HTTP/1.1`, { Host: url.host, ...fields }), body]));
    const response = await readMessage(connection, parseFinalResponseHead);
    const { version, status, headers } = response;
    if (status === 410) throw new WayleaveError('CONNECTION_CUT', 'the meek session was cut', { fault: 'network' });
    if (status !== 200) throw refusedBy('meek', response);
    const answered = meekTurnOf(headers);
    const sized = headers.has('content-length') || headers.has('transfer-encoding');
    if (!sized || ((answered || this.#serverCounts) && answered?.number !== turn.number)) {
      throw new ProtocolError('MEEK_MALFORMED', 'the reply is not from this meek session');
    }
    this.#serverCounts = answered !== undefined;
    const reply = { body: await readBody(connection, headers), turn: answered };
    if (version === '1.0' || /\bclose\b/i.test(headers.get('connection') ?? '')) this.close();
    return reply;
  }
}
