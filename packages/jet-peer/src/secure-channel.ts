// The end-to-end layer: TLS 1.3 under the link's key, and a WebSocket inside it. TLS alone would not do, since Node
// reports a cut as a clean end. The WebSocket adds an end that is authenticated, pings, and a status for the dial.
import { constants, hkdfSync } from 'node:crypto';
import { createSecureContext, type SecureContext } from 'node:tls';
import { codeOf, ProtocolError, type Clock } from '@wayleave/core';
import { formatHead, parseRequestHead } from '@wayleave/core/http';
import { fingerprintOf, JetRefusal, REFUSAL_HEADER, signFor, verifyFor } from '@wayleave/core/jet';
import type { JetLink } from '@wayleave/core/jet';
import { acceptTls, closeWith, readMessage, startTls, type Connection, type TlsConnection } from '@wayleave/net';
import { acceptWebSocket, openWebSocket, type WebSocketOptions } from '@wayleave/net/websocket';
import { asRefusal } from './dial-candidate.ts';
import type { Identity } from './identity.ts';

const PSK_IDENTITY = 'wayleave-jet-1';
const SERVICE_PROOF = 'Jet-Service';

let context: SecureContext | undefined;

/** No certificates at all: with none to offer or trust, only the key can complete a handshake. */
function pskContext(): SecureContext {
  return (context ??= createSecureContext({
    minVersion: 'TLSv1.3',
    // Node ties an external key to SHA-256.
    ciphers: 'TLS_AES_128_GCM_SHA256:TLS_CHACHA20_POLY1305_SHA256',
    ca: [],
    secureOptions: constants.SSL_OP_NO_TICKET,
  }));
}

function pskOf(linkKey: Buffer): Buffer {
  return Buffer.from(hkdfSync('sha256', linkKey, '', 'wayleave jet psk', 32));
}

/** The same at both ends of one TLS session, and at no others (RFC 8446, section 7.5). */
function bindingOf(secure: TlsConnection): string {
  return secure.exportKeyingMaterial(32, 'EXPORTER-wayleave-jet', Buffer.alloc(0)).toString('base64url');
}

/** The client's side. It resolves once the service has proved its key and reached its target. */
export async function openChannel(below: Connection, link: JetLink, clock: Clock): Promise<Connection> {
  const secure = await startTls(below, {
    secureContext: pskContext(),
    pskCallback: () => ({ identity: PSK_IDENTITY, psk: pskOf(link.key) }),
    checkServerIdentity: () => undefined,
  }).catch(asWrongKey);
  const binding = bindingOf(secure);
  const channel = await openWebSocket(secure, { host: link.name, path: '/', clock, zeroMask: true }).catch(asRefusal);
  const [key = '', signature = ''] = channel.peerHeaders.get(SERVICE_PROOF.toLowerCase())?.split(' ') ?? [];
  if (!fingerprintOf(key).equals(link.fingerprint) || !verifyFor('session', binding, key, signature)) {
    const error = new ProtocolError('JET_IMPOSTOR', 'the other end has the link, but is not the service that made it');
    channel.destroy(error);
    throw error;
  }
  channel.origin = { ...below.origin, identity: `service ${link.name}, key ${link.fingerprint.toString('hex', 0, 6)}` };
  return channel;
}

/** A client that has proved it has the link, and waits to hear whether the target can be reached. */
export interface VerifiedClient {
  secure: Connection;
  admit(options: WebSocketOptions): Connection;
  refuse(refusal: JetRefusal): Promise<void>;
}

/** The service's side. */
export async function acceptChannel(below: Connection, identity: Identity): Promise<VerifiedClient> {
  const options = { secureContext: pskContext(), pskCallback: () => pskOf(identity.linkKey) };
  const secure = await acceptTls(below, options).catch(asWrongKey);
  const binding = bindingOf(secure);
  const request = await readMessage(secure, parseRequestHead);
  return {
    secure,
    admit(webSocketOptions) {
      const proof = `${identity.publicKey} ${signFor('session', binding, identity.privateKey)}`;
      return acceptWebSocket(secure, request, { ...webSocketOptions, headers: { [SERVICE_PROOF]: proof } });
    },
    refuse: ({ statusLine, code }) => closeWith(secure, formatHead(statusLine, { [REFUSAL_HEADER]: code })),
  };
}

function asWrongKey(error: unknown): never {
  const reason = codeOf((error as Error).cause) ?? '';
  throw /BINDER|ILLEGAL_PARAMETER|DECRYPT_ERROR/.test(reason) ? new JetRefusal('JET_WRONG_KEY') : error;
}
