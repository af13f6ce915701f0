// TLS 1.3 between the two peers. A client offers the link's key as a PSK, which a service without sessions takes. One
// with sessions proves its own key by a certificate instead, so the client can trust it, and speak, a round trip sooner.
import { constants, hkdfSync } from 'node:crypto';
import { createSecureContext, type SecureContext, type SecureContextOptions } from 'node:tls';
import { codeOf, ProtocolError, secretsEqual } from '@wayleave/core';
import { encodeHello, helloProof, parseHello, type SessionHello } from '@wayleave/core/internal/jet-session';
import { fingerprintOf, JetRefusal, type JetLink } from '@wayleave/core/jet';
import { acceptTls, readMessage, startTls, type Connection, type Origin, type TlsConnection } from '@wayleave/net';
import type { Identity } from './identity.ts';
import { certificateFor } from './service-certificate.ts';

/** The first release offers "wayleave-jet-1", and takes any. */
const SESSION_PSK_IDENTITY = 'wayleave-jet-2';

let clientContext: SecureContext | undefined;
const serviceContexts = new WeakMap<Identity, SecureContext>();

function createContext(credentials?: SecureContextOptions): SecureContext {
  const options: SecureContextOptions = {
    ...credentials,
    minVersion: 'TLSv1.3',
    // Node ties an external key to SHA-256.
    ciphers: 'TLS_AES_128_GCM_SHA256:TLS_CHACHA20_POLY1305_SHA256',
    ca: [],
    secureOptions: constants.SSL_OP_NO_TICKET,
  };
  // Named here, since a system's own first choice can cost four times the CPU. Only a new OpenSSL knows the hybrid.
  try {
    return createSecureContext({ ...options, ecdhCurve: '*X25519MLKEM768:*X25519:P-256:P-384' });
  } catch {
    return createSecureContext({ ...options, ecdhCurve: 'X25519:P-256:P-384' });
  }
}

function pskOf(linkKey: Buffer): Buffer {
  return Buffer.from(hkdfSync('sha256', linkKey, '', 'wayleave jet psk', 32));
}

/** The same at both ends of one TLS session, and at no others (RFC 8446, section 7.5). */
export function bindingOf(secure: TlsConnection): string {
  return secure.exportKeyingMaterial(32, 'EXPORTER-wayleave-jet', Buffer.alloc(0)).toString('base64url');
}

export interface SecureChannel {
  secure: TlsConnection;
  /** The service has proved its key, and waits for a hello. Otherwise it has proved only that it has the link. */
  hasSessions: boolean;
}

/** The client's side. */
export async function openChannel(below: Connection, link: JetLink): Promise<SecureChannel> {
  const secure = await startTls(below, {
    secureContext: (clientContext ??= createContext()),
    pskCallback: () => ({ identity: SESSION_PSK_IDENTITY, psk: pskOf(link.key) }),
    // No authority vouches for a service: the link pins its key, below.
    rejectUnauthorized: false,
    checkServerIdentity: () => undefined,
  }).catch(asWrongKey);
  const key = secure.getPeerX509Certificate()?.publicKey;
  if (!key) return { secure, hasSessions: false };
  const text = key.asymmetricKeyType === 'ed25519' ? key.export({ format: 'jwk' }).x : undefined;
  if (text === undefined || !fingerprintOf(text).equals(link.fingerprint)) throw impostor(secure);
  secure.origin = provenOrigin(below, link);
  return { secure, hasSessions: true };
}

export function sayHello(secure: TlsConnection, link: JetLink, session: Omit<SessionHello, 'proof'>): void {
  secure.write(encodeHello({ ...session, proof: helloProof(link.key, bindingOf(secure)) }));
}

/** The service's side. It resolves once the client has proved that it has the link. One without sessions has no hello. */
export async function acceptChannel(
  below: Connection,
  identity: Identity,
): Promise<{ secure: TlsConnection; hello?: SessionHello }> {
  const secureContext = serviceContexts.get(identity) ?? createContext(certificateFor(identity));
  serviceContexts.set(identity, secureContext);
  const secure = await acceptTls(below, {
    secureContext,
    pskCallback: (_socket: unknown, offered: string) =>
      offered === SESSION_PSK_IDENTITY ? null : pskOf(identity.linkKey),
  } as Parameters<typeof acceptTls>[1]).catch(asWrongKey);
  // With no tickets and no cache, only the PSK makes a handshake count as resumed.
  if (secure.isSessionReused()) return { secure };
  const expected = helloProof(identity.linkKey, bindingOf(secure));
  const hello = await readMessage(secure, parseHello);
  if (!secretsEqual(hello.proof, expected)) throw new JetRefusal('JET_WRONG_KEY');
  return { secure, hello };
}

export function provenOrigin({ origin }: Connection, link: JetLink): Origin {
  return { ...origin, identity: `service ${link.name}, key ${link.fingerprint.toString('hex', 0, 6)}` };
}

/** Breaks the connection, and gives the error. */
export function impostor(connection: Connection): Error {
  const error = new ProtocolError('JET_IMPOSTOR', 'the other end is not the service that made the link');
  connection.destroy(error);
  return error;
}

function asWrongKey(error: unknown): never {
  const reason = codeOf((error as Error).cause) ?? '';
  throw /BINDER|ILLEGAL_PARAMETER|DECRYPT_ERROR/.test(reason) ? new JetRefusal('JET_WRONG_KEY') : error;
}
