import { codeOf, parseHostPort, ProtocolError, type HostPort, type Parsed } from '@wayleave/core';
import { formatHead, parseRequestHead, type RequestHead } from '@wayleave/core/http';
import {
  CLOCK_HEADER,
  encodeJetResponse,
  JetRefusal,
  parseJetRequest,
  REFUSAL_HEADER,
  startsJetPacket,
} from '@wayleave/core/jet';
import type { JetRequest } from '@wayleave/core/jet';
import { closeWith, readMessage, type BoundEndpoint, type Connection, type Session } from '@wayleave/net';
import { clientOf } from '@wayleave/net/internal';
import { acceptWebSocket, isWebSocketRequest, type AcceptWebSocketOptions } from '@wayleave/net/websocket';
import { UntimelyToken } from './untimely-token.ts';

const TLS_HANDSHAKE = 0x16;

interface Request {
  /** Exactly one of these two is set. */
  binary?: JetRequest;
  http?: RequestHead;
  /** As they came, for passing on to another relay. */
  bytes: Buffer;
}

export interface Entrance {
  session: Session;
  endpoint: BoundEndpoint;
  /** It came from another relay of the cluster, and goes no further. */
  forwarded: boolean;
  webSocketOptions: AcceptWebSocketOptions;
}

/** A connection and its first request, in the binary protocol or in HTTP, and the ways to answer it. */
export class Arrival {
  readonly session: Session;
  readonly endpoint: BoundEndpoint;
  readonly forwarded: boolean;
  readonly request: Request;
  readonly #webSocketOptions: AcceptWebSocketOptions;

  private constructor({ session, endpoint, forwarded, webSocketOptions }: Entrance, request: Request) {
    this.session = session;
    this.endpoint = endpoint;
    this.forwarded = forwarded;
    this.request = request;
    this.#webSocketOptions = webSocketOptions;
  }

  /** An HTTP listener takes packets too, so a route that ends at that one port can use the cheaper protocol. */
  static async read(entrance: Entrance): Promise<Arrival | undefined> {
    const takesHttp = entrance.forwarded || entrance.endpoint.scheme.startsWith('ws');
    const parse = (bytes: Buffer): Parsed<Request> | undefined => {
      if (bytes[0] === TLS_HANDSHAKE) {
        throw new ProtocolError('JET_UNEXPECTED_TLS', 'the client speaks TLS, which this listener does not expect');
      }
      if (takesHttp && !startsJetPacket(bytes)) {
        const http = parseRequestHead(bytes);
        return http && { ...http, value: { http: http.value, bytes: bytes.subarray(0, http.length) } };
      }
      const binary = parseJetRequest(bytes);
      return binary && { ...binary, value: { binary: binary.value, bytes: bytes.subarray(0, binary.length) } };
    };
    const { connection } = entrance.session;
    try {
      return new Arrival(entrance, await readMessage(connection, parse));
    } catch (error) {
      if (codeOf(error) !== 'JET_UNEXPECTED_TLS') throw error;
      // An answer in the clear tells the client what is wrong. Silence looks like a relay that is not up yet.
      entrance.session.report(error);
      entrance.session.expectReset();
      await closeWith(connection, formatHead('HTTP/1.1 400 Bad Request', { Connection: 'close' }));
      return undefined;
    }
  }

  /** Whose share of the relay's tables this request takes. */
  get client(): string {
    return clientOf(this.session.connection.origin);
  }

  /** The address by which the peer knows this relay, if its `Host` field holds one. */
  host(defaultPort: number): HostPort | undefined {
    try {
      return parseHostPort(this.request.binary?.host ?? this.request.http?.headers.get('host') ?? '', defaultPort);
    } catch {
      return undefined;
    }
  }

  requireWebSocket(): void {
    const { http } = this.request;
    if (!http || isWebSocketRequest(http)) return;
    // A front drops the two hop-by-hop fields, and passes the WebSocket's others.
    const upgrades = http.headers.has('upgrade') && /\bupgrade\b/i.test(http.headers.get('connection') ?? '');
    if (!upgrades && http.headers.has('sec-websocket-key')) throw new JetRefusal('JET_NO_UPGRADE');
    throw new JetRefusal('JET_BAD_REQUEST', 'this path is for WebSockets');
  }

  /** Says yes, and gives the stream that follows. A reply goes out in one write, as jetsocat needs. */
  admit({ instance, ...options }: AcceptWebSocketOptions & { instance?: string | undefined } = {}): Connection {
    const { session } = this;
    if (session.connection.destroyed) throw session.signal.reason as Error;
    if (this.request.http) {
      const settings = {
        ...this.#webSocketOptions,
        ...options,
        headers: { ...options.headers, 'Jet-Instance': instance },
      };
      session.upgrade(acceptWebSocket(session.connection, this.request.http, settings));
    } else {
      session.connection.write(encodeJetResponse({ instance }));
    }
    return session.connection;
  }

  refuse(refusal: JetRefusal): Promise<void> {
    this.session.report(refusal);
    if (this.request.binary) return this.close(encodeJetResponse({ refusal }));
    const { code, message, status, statusLine } = refusal;
    const fields = {
      [REFUSAL_HEADER]: code,
      'WWW-Authenticate': status === 401 ? 'Bearer' : undefined,
      [CLOCK_HEADER]: refusal instanceof UntimelyToken ? refusal.relayTime : undefined,
    };
    return this.respond({ error: code, message }, statusLine, fields);
  }

  /** An HTTP response: text as it is, and anything else as JSON. */
  respond(body: string | object, statusLine = 'HTTP/1.1 200 OK', fields = {}): Promise<void> {
    const content = Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
    const head = formatHead(statusLine, {
      'Content-Type': typeof body === 'string' ? 'text/plain; charset=utf-8' : 'application/json',
      'Content-Length': content.length,
      'Cache-Control': 'no-store',
      // No credential here is one that a browser adds by itself, so any page may ask.
      'Access-Control-Allow-Origin': '*',
      Connection: 'close',
      ...fields,
    });
    return this.close(this.request.http?.method === 'HEAD' ? head : Buffer.concat([head, content]));
  }

  close(lastWords?: Buffer): Promise<void> {
    this.session.established();
    this.session.expectReset();
    return closeWith(this.session.connection, lastWords, this.#webSocketOptions.clock);
  }
}
