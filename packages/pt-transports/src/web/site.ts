// What the servers that pose as web sites share.
import { ProtocolError, secretsEqual } from '@wayleave/core';
import { formatHead, parseRequestHead, type RequestHead } from '@wayleave/core/http';
import type { Args } from '@wayleave/core/pt';
import { checkListenOptions, closeWith, listen, readMessage, usesTls } from '@wayleave/net';
import type { Connection, ConnectionHandler, Server, Session } from '@wayleave/net';
import { parsedArgument } from '../arguments.ts';
import type { StreamHandler, TransportServer, TransportServerOptions } from '../transport.ts';
import { pathArgument, urlArgument } from './arguments.ts';

const LOCAL_FRONTS = ['127.0.0.0/8', '::1', 'unix'];

export class Site {
  readonly #args: Args;
  readonly #path: string | undefined;
  readonly #fronts: string[] | undefined;

  constructor(args: Args) {
    urlArgument(args);
    this.#args = args;
    this.#path = pathArgument(args);
    this.#fronts = parsedArgument(args, 'trust-forwarded', parseFronts);
  }

  /** Without `path`, routing is left to the web server in front. */
  serves({ target }: RequestHead): boolean {
    return this.#path === undefined || secretsEqual(target.split('?')[0] ?? '', this.#path);
  }

  listen(options: TransportServerOptions, handle: ConnectionHandler): Promise<Server> {
    return listen({ ...options, trustFront: this.#fronts ?? options.trustFront ?? LOCAL_FRONTS }, handle);
  }

  /** Adds what clients need to know. */
  describe(server: Server): TransportServer {
    const { url } = this.#args;
    if (url !== undefined) return { ...server, args: { url }, publicAddress: urlArgument(this.#args)?.address };
    const [endpoint] = server.endpoints;
    const secure = endpoint !== undefined && usesTls(endpoint);
    // Clients take port 443 to mean TLS.
    const saysTls = secure || endpoint?.url.endsWith(':443');
    return { ...server, args: { ...(this.#path && { path: this.#path }), ...(saysTls && { tls: String(secure) }) } };
  }

  /** Serves a transport that takes over the connection after one request. `upgrade` gives nothing for any other. */
  async listenForUpgrades(
    options: TransportServerOptions,
    upgrade: (connection: Connection, request: RequestHead) => Connection | undefined,
    handle: StreamHandler,
  ): Promise<TransportServer> {
    const server = await this.listen(options, async (connection, session) => {
      const request = await readMessage(connection, parseRequestHead);
      session.takeForwardedFor(request.headers);
      const stream = this.serves(request) ? upgrade(connection, request) : undefined;
      if (!stream) return notFound(session);
      session.upgrade(stream);
      return handle(session);
    });
    return this.describe(server);
  }
}

function parseFronts(text: string): string[] {
  const trustFront = [...text.split(','), 'unix'];
  checkListenOptions({ listen: [], trustFront });
  return trustFront;
}

/** One answer for every stranger, which tells nothing of what is served here. */
export function notFound(session: Session): Promise<void> {
  session.report(new ProtocolError('PT_HTTP_NOT_FOUND', 'a request was not for this transport, or not for its path'));
  return closeWith(session.connection, emptyReply('404 Not Found'));
}

export function emptyReply(status: string): Buffer {
  return formatHead(`HTTP/1.1 ${status}`, { 'Content-Length': 0, Connection: 'close' });
}
