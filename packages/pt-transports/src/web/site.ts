// What the servers that pose as web sites share.
import { codeOf, ProtocolError, secretsEqual } from '@wayleave/core';
import { formatHead, isHealthCheck, parseRequestHead, pathOf, type RequestHead } from '@wayleave/core/http';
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
    return this.#path === undefined || secretsEqual(pathOf(target), this.#path);
  }

  listen(options: TransportServerOptions, handle: ConnectionHandler): Promise<Server> {
    const trustFront = this.#fronts ?? options.trustFront ?? LOCAL_FRONTS;
    return listen({ ...options, trustFront }, handle);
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
      const request = await readRequest(session);
      if (!request) return;
      if (!this.serves(request)) return notFound(session, request);
      const stream = upgrade(connection, request);
      if (!stream) return notFound(session, request, droppedUpgrade(request));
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

/** Gives nothing once it has answered what is not HTTP, as a web server would. A reset would stand out. */
export async function readRequest(session: Session): Promise<RequestHead | undefined> {
  try {
    const request = await readMessage(session.connection, parseRequestHead);
    session.takeForwardedFor(request.headers);
    return request;
  } catch (error) {
    if (!codeOf(error)?.startsWith('HTTP_')) throw error;
    session.report(error);
    await closeWith(session.connection, emptyReply('400 Bad Request'));
    return undefined;
  }
}

/** Left to its defaults, nginx asks in HTTP/1.0, and passes on every field but the two that make an upgrade. */
function droppedUpgrade({ method, version, headers }: RequestHead): Error | undefined {
  const upgrades = headers.has('upgrade') && /\bupgrade\b/i.test(headers.get('connection') ?? '');
  const isPassedOn = version === '1.0' || headers.has('x-forwarded-for') || headers.has('sec-websocket-key');
  if (method !== 'GET' || upgrades || !isPassedOn) return undefined;
  return new ProtocolError('PT_UPGRADE_DROPPED', 'a request for this transport came without its Upgrade', {
    hint: 'have the web server in front pass on the Upgrade and Connection fields, in HTTP/1.1',
  });
}

/** One answer for every stranger, which tells nothing of what is served here. Only the log has the cause. */
export function notFound(session: Session, request: RequestHead, cause?: Error): Promise<void> {
  const message = 'a request was not for this transport, or not for its path';
  if (isHealthCheck(request)) session.expectReset();
  else session.report(cause ?? new ProtocolError('PT_HTTP_NOT_FOUND', message));
  return closeWith(session.connection, emptyReply('404 Not Found'));
}

export function emptyReply(status: string): Buffer {
  return formatHead(`HTTP/1.1 ${status}`, { 'Content-Length': 0, Connection: 'close' });
}
