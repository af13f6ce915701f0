// What follows TLS when the other peer knows no sessions: one stream, in a WebSocket. TLS alone would not do, since
// Node reports a cut as a clean end. The WebSocket adds an end that is authenticated, pings, and a status for the dial.
import type { Clock } from '@wayleave/core';
import { formatHead, parseRequestHead } from '@wayleave/core/http';
import { fingerprintOf, REFUSAL_HEADER, signFor, verifyFor, type JetLink, type JetRefusal } from '@wayleave/core/jet';
import { closeWith, readMessage, type Connection, type TlsConnection } from '@wayleave/net';
import { acceptWebSocket, openWebSocket, type WebSocketOptions } from '@wayleave/net/websocket';
import { asRefusal } from './dial-candidate.ts';
import type { Identity } from './identity.ts';
import { bindingOf, impostor, provenOrigin } from './secure-channel.ts';

const SERVICE_PROOF = 'Jet-Service';

/** The client's side. It resolves once the service has proved its key and reached its target. */
export async function openSingleStream(secure: TlsConnection, link: JetLink, clock: Clock): Promise<Connection> {
  const binding = bindingOf(secure);
  const channel = await openWebSocket(secure, { host: link.name, path: '/', clock, zeroMask: true }).catch(asRefusal);
  const [key = '', signature = ''] = channel.peerHeaders.get(SERVICE_PROOF.toLowerCase())?.split(' ') ?? [];
  if (!fingerprintOf(key).equals(link.fingerprint) || !verifyFor('session', binding, key, signature)) {
    throw impostor(channel);
  }
  channel.origin = provenOrigin(secure, link);
  return channel;
}

/** A client that has proved it has the link, and waits to hear whether the target can be reached. */
export interface WaitingClient {
  admit(options: WebSocketOptions): Connection;
  refuse(refusal: JetRefusal): Promise<void>;
}

/** The service's side. */
export async function acceptSingleStream(secure: TlsConnection, identity: Identity): Promise<WaitingClient> {
  const binding = bindingOf(secure);
  const request = await readMessage(secure, parseRequestHead);
  return {
    admit(webSocketOptions) {
      const proof = `${identity.publicKey} ${signFor('session', binding, identity.privateKey)}`;
      return acceptWebSocket(secure, request, { ...webSocketOptions, headers: { [SERVICE_PROOF]: proof } });
    },
    refuse: ({ statusLine, code }) => closeWith(secure, formatHead(statusLine, { [REFUSAL_HEADER]: code })),
  };
}
