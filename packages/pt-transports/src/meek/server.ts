import { formatHead } from '@wayleave/core/http';
import { meekTurnOf, type Args } from '@wayleave/core/pt';
import { closeWith, SessionTable, systemClock } from '@wayleave/net';
import type { CloseOptions, Connection, Session } from '@wayleave/net';
import type { StreamHandler, Transport, TransportServer, TransportServerOptions } from '../transport.ts';
import { emptyReply, notFound, readRequest, Site } from '../web/site.ts';
import { readBody } from './polled-stream.ts';
import { PLAIN_SILENCE_MS, ServerSession } from './server-session.ts';

const SESSION_ID = /^[!-~]{8,128}$/;
const CONTINUE = formatHead('HTTP/1.1 100 Continue');
const REMEMBERED_IDS = 10_000;
/** For last replies to leave, once every stream has ended. */
const LAST_REPLY_MS = 2000;

export function meekServer(args: Args): ReturnType<Transport['server']> {
  const site = new Site(args);
  return (options, handle) => serve(site, options, handle);
}

async function serve(site: Site, options: TransportServerOptions, handle: StreamHandler): Promise<TransportServer> {
  const { clock = systemClock } = options;
  const streams = new SessionTable(options);
  const live = new Map<string, ServerSession>();
  // A plain client that polls on would otherwise start a new stream in the middle of its old one.
  const ended = new Set<string>();

  function open(id: string, { origin }: Connection, part: object): ServerSession {
    const session = new ServerSession(origin, clock);
    live.set(id, session);
    session.stream.on('close', () => {
      live.delete(id);
      ended.add(id);
      if (ended.size > REMEMBERED_IDS) ended.delete(ended.values().next().value ?? id);
    });
    streams.serve(session.stream, handle, { part });
    return session;
  }

  async function answerRequests(connection: Connection, http: Session): Promise<void> {
    // Stands for this connection among its client's, in streams that may outlive it.
    const part = {};
    for (;;) {
      const request = await readRequest(http);
      if (!request) return;
      const { method, version, headers } = request;
      const id = headers.get('x-session-id') ?? '';
      if (method !== 'POST' || !SESSION_ID.test(id) || !site.serves(request)) return notFound(http, request);
      http.expectHandshake(PLAIN_SILENCE_MS);
      http.onDrain(() => void closeWith(connection, undefined, clock));

      const turn = meekTurnOf(headers);
      if (version === '1.1' && /^100-continue$/i.test(headers.get('expect') ?? '')) connection.write(CONTINUE);
      const body = await readBody(connection, headers);
      const isNew = !ended.has(id) && (turn?.number ?? 0) === 0;
      const session = live.get(id) ?? (isNew ? open(id, connection, part) : undefined);
      // meek_lite retries for five minutes on any status, but gives up at once when it gets none.
      if (!(await session?.answer(connection, body, turn))) {
        return closeWith(connection, turn && emptyReply('410 Gone'), clock);
      }
      if (version === '1.0' || /\bclose\b/i.test(headers.get('connection') ?? '')) {
        return closeWith(connection, undefined, clock);
      }
    }
  }

  const listener = await site.listen(options, answerRequests);

  // Running streams need new requests, so the listener stays open for as long as they drain.
  async function close(closeOptions?: CloseOptions): Promise<void> {
    await streams.close(closeOptions);
    await listener.close({ drainMs: Math.min(closeOptions?.drainMs ?? 0, LAST_REPLY_MS) });
  }

  return site.describe({ ...listener, close });
}
