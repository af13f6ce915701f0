// AuthType 1, RSA-SHA256-TLSSecret (4.4).
import { createHash, createHmac, type KeyObject } from 'node:crypto';
import { ByteReader } from '@wayleave/core';
import { CertType, identityDigest, isRsaSigned, relayIdentity, rsaSign, verifyX509 } from '@wayleave/core/tor';
import type { AuthMethod } from '@wayleave/core/tor';
import type { TlsConnection } from '@wayleave/net';

const sha256 = (message: Buffer): Buffer => createHash('sha256').update(message).digest();

/** How the DER fields of OpenSSL's stored session begin: format 1, and a TLS version. Node may put more before it. */
const SESSION_START = Buffer.from('020101020203', 'hex');

/** The fifth of those fields. */
function masterSecretOf(socket: TlsConnection): Buffer {
  const session = socket.getSession() ?? Buffer.alloc(0);
  const reader = new ByteReader(session, 'TLS_FAILED', 'the TLS session');
  reader.take(session.indexOf(SESSION_START));
  const field = (): Buffer => reader.take(reader.take(2).readUInt8(1));
  for (let skipped = 0; skipped < 4; skipped++) field();
  return field();
}

/** The method, if the session has the master secret that it needs: TLS 1.3 has none. */
export function rsaAuth(authKey: KeyObject, socket: TlsConnection, randoms: Buffer): AuthMethod[] {
  if (socket.getProtocol() === 'TLSv1.3') return [];
  const secrets = createHmac('sha256', masterSecretOf(socket)).update(randoms);
  const binding = secrets.update('Tor V3 handshake TLS cross-certification\0').digest();
  const method: AuthMethod = {
    type: 1,
    certificateTypes: [CertType.rsaIdentity, CertType.rsaAuth],
    suits: () => true,
    fields({ initiator, responder, transcript }) {
      return Buffer.concat([
        Buffer.from('AUTH0001'),
        identityDigest(initiator),
        identityDigest(responder),
        transcript,
        binding,
      ]);
    },
    // The text speaks of OAEP, which cannot sign. tor pads as for all its signatures.
    sign: (message) => rsaSign(authKey, sha256(message)),
    claimant(certificates, now) {
      const rsaKey = verifyX509(certificates, CertType.rsaIdentity, now);
      const key = verifyX509(certificates, CertType.rsaAuth, now, rsaKey);
      return {
        identity: relayIdentity(rsaKey),
        isSigned: (message, signature) => isRsaSigned(key, sha256(message), signature),
      };
    },
  };
  return [method];
}
