// The opening handshake: RFC 6455, section 4.
import { createHash, randomBytes } from 'node:crypto';
import { parseHostPort, ProtocolError } from '@wayleave/core';
import { describeStatus, formatHead, parseFinalResponseHead } from '@wayleave/core/http';
import type { HeaderFields, RequestHead, ResponseHead } from '@wayleave/core/http';
import type { Connection, Dialer, DialOptions } from '../connection.ts';
import { dialWithHandshake, readMessage } from '../handshake.ts';
import { startTls } from '../tls/tls.ts';
import { WebSocketConnection, type Agreement, type WebSocketOptions } from './websocket-connection.ts';

const KEY_SUFFIX = '258EAFA5-E914-47DA-95CA-C5AB0DC85B11';
const UPGRADE = { Upgrade: 'websocket', Connection: 'Upgrade' };
const HALF_CLOSE = 'X-Half-Close';
const HALF_CLOSE_VALUE = /^empty-message; ping=(\d{1,10})$/;
const PING_INTERVAL_MS = 15_000;
/** The most that a peer can make us ping. */
const MIN_PEER_PING_INTERVAL_MS = 250;

export interface AcceptWebSocketOptions extends WebSocketOptions {
  /** More fields for our half of the upgrade. */
  headers?: Readonly<Record<string, string | undefined>> | undefined;
}

export interface OpenWebSocketOptions extends AcceptWebSocketOptions {
  /** The `Host` field. */
  host: string;
  path: string;
}

export interface DialWebSocketOptions extends AcceptWebSocketOptions {
  /** For `wss`: PEM certificates to trust in place of the system's. */
  ca?: string | Buffer | undefined;
}

/** The server answered the upgrade with another status than 101. */
export class WebSocketRefusal extends ProtocolError {
  readonly response: ResponseHead;

  constructor(response: ResponseHead) {
    super('WEBSOCKET_REFUSED', `the WebSocket was refused: ${describeStatus(response)}`);
    this.response = response;
  }
}

/** Reaches a `ws://` or `wss://` URL through a dialer, under the dial's deadline. */
export function dialWebSocket(
  dial: Dialer,
  url: URL,
  dialOptions?: DialOptions,
  options: DialWebSocketOptions = {},
): Promise<WebSocketConnection> {
  const secure = url.protocol === 'wss:';
  const address = parseHostPort(url.host, secure ? 443 : 80);
  return dialWithHandshake(dial, address, { ...dialOptions, plainHttp: !secure }, async (connection) => {
    const below = secure ? await startTls(connection, { host: address.host, ca: options.ca }) : connection;
    const path = url.pathname + url.search;
    return openWebSocket(below, { clock: dialOptions?.clock, ...options, host: url.host, path });
  });
}

/** The client's side, over any connection. */
export async function openWebSocket(below: Connection, options: OpenWebSocketOptions): Promise<WebSocketConnection> {
  const key = randomBytes(16).toString('base64');
  below.write(
    formatHead(`GET ${options.path} HTTP/1.1`, {
      Host: options.host,
      ...UPGRADE,
      'Sec-WebSocket-Key': key,
      'Sec-WebSocket-Version': 13,
      [HALF_CLOSE]: options.halfClose === false ? undefined : halfCloseField(options),
      ...options.headers,
    }),
  );
  const response = await readMessage(below, parseFinalResponseHead);
  const { status, headers } = response;
  if (status !== 101) throw new WebSocketRefusal(response);
  const proven = headers.get('sec-websocket-accept') === acceptValue(key);
  if (!upgradesToWebSocket(headers) || !proven || headers.has('sec-websocket-extensions')) {
    throw new ProtocolError('WEBSOCKET_BAD_UPGRADE', 'the server did not answer as a WebSocket server does');
  }
  return new WebSocketConnection(below, agree('client', headers, options), options);
}

/** True for a well-formed upgrade request. What to tell any other is up to the caller. */
export function isWebSocketRequest({ method, headers }: RequestHead): boolean {
  return (
    method === 'GET' &&
    upgradesToWebSocket(headers) &&
    headers.get('sec-websocket-version') === '13' &&
    /^[\w+/]{22,}={0,2}$/.test(headers.get('sec-websocket-key') ?? '')
  );
}

/** The server's side, over any connection, once `parseRequestHead` has read the request. */
export function acceptWebSocket(
  below: Connection,
  request: RequestHead,
  options: AcceptWebSocketOptions = {},
): WebSocketConnection {
  if (!isWebSocketRequest(request)) throw new ProtocolError('WEBSOCKET_BAD_UPGRADE', 'not a WebSocket request');
  return switchToWebSocket(below, request.headers, options);
}

/** As `acceptWebSocket`, for a protocol whose clients upgrade with another method than GET, or with any key. */
export function switchToWebSocket(
  below: Connection,
  headers: HeaderFields,
  options: AcceptWebSocketOptions,
): WebSocketConnection {
  const agreement = agree('server', headers, options);
  below.write(
    formatHead('HTTP/1.1 101 Switching Protocols', {
      ...UPGRADE,
      'Sec-WebSocket-Accept': acceptValue(headers.get('sec-websocket-key') ?? ''),
      // A browser that names subprotocols gives up unless one comes back.
      'Sec-WebSocket-Protocol': headers.get('sec-websocket-protocol')?.split(',')[0]?.trim(),
      [HALF_CLOSE]: agreement.halfClose ? halfCloseField(options) : undefined,
      ...options.headers,
    }),
  );
  return new WebSocketConnection(below, agreement, options);
}

export function upgradesToWebSocket(headers: HeaderFields): boolean {
  return headers.get('upgrade')?.toLowerCase() === 'websocket' && /\bupgrade\b/i.test(headers.get('connection') ?? '');
}

function halfCloseField({ pingIntervalMs = PING_INTERVAL_MS }: WebSocketOptions): string {
  return `empty-message; ping=${Math.round(pingIntervalMs)}`;
}

/** An end that is not reading cannot answer pings and is heard only by its own, so both need the same interval. */
function agree(side: Agreement['side'], peerHeaders: HeaderFields, options: WebSocketOptions): Agreement {
  const { pingIntervalMs: ours = PING_INTERVAL_MS } = options;
  const named =
    options.halfClose === false ? null : HALF_CLOSE_VALUE.exec(peerHeaders.get(HALF_CLOSE.toLowerCase()) ?? '');
  const theirs = Number(named?.[1] ?? 0);
  const pingIntervalMs = theirs > 0 ? Math.min(ours || Infinity, Math.max(theirs, MIN_PEER_PING_INTERVAL_MS)) : ours;
  return { side, halfClose: named !== null, pingIntervalMs, peerHeaders };
}

function acceptValue(key: string): string {
  return createHash('sha1').update(`${key}${KEY_SUFFIX}`).digest('base64');
}
