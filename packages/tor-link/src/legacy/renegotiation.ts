// What the version 2 handshake asks of TLS (section 2). Node offers the responder's half only through private API.
import { X509Certificate } from 'node:crypto';
import type { SecureContext } from 'node:tls';
import { ProtocolError } from '@wayleave/core';
import type { TlsConnection } from '@wayleave/net';

interface PrivateTls {
  _handle: { setVerifyMode(request: boolean, require: boolean): void } | null;
}

/** Makes the next handshake on this socket show the issuer's certificate too, and ask for the client's. */
export function showChainOnRenegotiation(socket: TlsConnection, context: SecureContext, issuer: Buffer): void {
  // OpenSSL completes a lone certificate's chain from the context's store, anew for each handshake.
  (context.context as { addCACert(pem: string): void }).addCACert(new X509Certificate(issuer).toString());
  (socket as unknown as PrivateTls)._handle?.setVerifyMode(true, false);
}

export function renegotiate(socket: TlsConnection): Promise<void> {
  return new Promise((resolve, reject) => {
    const fail = (cause?: unknown): void => {
      reject(new ProtocolError('TLS_FAILED', 'the relay refuses the renegotiation of link version 2', { cause }));
    };
    socket.once('close', fail);
    socket.renegotiate({}, (error) => {
      socket.off('close', fail);
      if (error) fail(error);
      else resolve();
    });
  });
}

/** Whether a responder's certificate shows that it knows the in-protocol handshake. */
export function showsInProtocol(der: Buffer): boolean {
  const { subject, issuer, publicKey } = new X509Certificate(der);
  const isPlainName = (name: string): boolean => /^CN=.*\.net$/.test(name);
  const isLarge = (publicKey.asymmetricKeyDetails?.modulusLength ?? Infinity) > 1024;
  return subject === issuer || !isPlainName(subject) || !isPlainName(issuer) || isLarge;
}
