import { formatAddress } from '@wayleave/core';
import { encodeJetRequest, formatCandidateUrl, formatJetPath, parseJetResponse } from '@wayleave/core/jet';
import { REFUSAL_HEADER, refusalFor, type CandidateUrl, type JetPath, type RelayUrl } from '@wayleave/core/jet';
import { dialWithHandshake, readMessage, startTls, systemClock } from '@wayleave/net';
import type { Connection, Dialer, DialOptions } from '@wayleave/net';
import { dialWebSocket, WebSocketRefusal, type DialWebSocketOptions } from '@wayleave/net/websocket';
import type { WebSocketConnection } from '@wayleave/net/websocket';
import { hasLogin, headersFor, upgradeRefusal, withSchemeHint } from './front.ts';

/** How a peer gets out: every connection that it makes to a relay or another peer goes this way. */
export interface WayOut {
  dial: Dialer;
  /** PEM certificates to trust for tls and wss, in place of the system's. */
  ca?: string | Buffer | undefined;
  keepAliveMs?: number | undefined;
  /** The relay as the user named it. */
  front: RelayUrl;
}

export interface OpenCandidate {
  connection: Connection;
  /** From `Jet-Instance`. */
  instance: string | undefined;
}

/** Sends an accept or a connect over the candidate's transport. */
export async function dialCandidate(
  way: WayOut,
  url: CandidateUrl,
  path: JetPath,
  options: DialOptions,
): Promise<OpenCandidate> {
  const { transport, address } = url;
  if (transport === 'ws' || transport === 'wss') {
    const connection = await dialRelayWebSocket(way, url, formatJetPath(path), options);
    return { connection, instance: connection.peerHeaders.get('jet-instance') };
  }
  return dialWithHandshake(way.dial, address, options, async (below) => {
    const connection = transport === 'tls' ? await startTls(below, { host: address.host, ca: way.ca }) : below;
    connection.write(encodeJetRequest(path, formatAddress(address)));
    const { status, refusal, instance } = await readMessage(connection, parseJetResponse);
    if (status !== 200) throw refusalFor(refusal, status);
    return { connection, instance };
  });
}

/** Opens a connection for signalling, whose messages are JSON. */
export function dialSignalling(way: WayOut, path: string, options: DialOptions, apiKey?: string): Promise<Connection> {
  const field = hasLogin(way.front.headers) ? 'Gateway-Authorization' : 'Authorization';
  const headers = apiKey ? { [field]: `Bearer ${apiKey}` } : {};
  return dialRelayWebSocket(way, way.front.relay, path, options, {
    messages: true,
    maxMessageBytes: 32 * 1024,
    headers,
  });
}

export async function dialRelayWebSocket(
  { dial, ca, keepAliveMs: pingIntervalMs, front }: WayOut,
  place: CandidateUrl,
  path: string,
  dialOptions: DialOptions,
  options?: DialWebSocketOptions,
): Promise<WebSocketConnection> {
  const url = new URL(formatCandidateUrl({ ...place, type: undefined }) + path);
  const forFront = headersFor(place, front);
  const headers = { ...forFront, ...options?.headers };
  try {
    return await dialWebSocket(dial, url, dialOptions, { ca, pingIntervalMs, ...options, headers });
  } catch (error) {
    if (!(error instanceof WebSocketRefusal)) throw withSchemeHint(error, place);
    throw upgradeRefusal(error.response, place, forFront, dialOptions.clock ?? systemClock);
  }
}

/** Turns a refused upgrade into the error that it stands for. */
export function asRefusal(error: unknown): never {
  if (!(error instanceof WebSocketRefusal)) throw error;
  throw refusalFor(error.response.headers.get(REFUSAL_HEADER.toLowerCase()), error.response.status);
}
