import { constants, X509Certificate } from 'node:crypto';
import type { SecureContextOptions } from 'node:tls';
import { ProtocolError } from '@wayleave/core';
import { CertType } from '@wayleave/core/tor';
import type { TlsConnection, TlsServerOptions } from '@wayleave/net';
import { certificateOf, type LinkKeys } from '../keys/link-keys.ts';

/**
 * Only suites with ephemeral keys (2.1). Without tickets there is no resumption (2.2): Node keeps no sessions itself.
 * AES-128 leads because it is the fastest, and the cells inside are no stronger.
 */
export const LINK_TLS = {
  ciphers:
    'TLS_AES_128_GCM_SHA256:TLS_AES_256_GCM_SHA384:TLS_CHACHA20_POLY1305_SHA256:ECDHE+AESGCM:ECDHE+CHACHA20:ECDHE+AES',
  secureOptions: constants.SSL_OP_NO_TICKET,
} satisfies SecureContextOptions;

/** A key and a chain of certificates, as Node's TLS wants them. */
export function tlsIdentity(
  keys: LinkKeys,
  chain: readonly number[] = [CertType.rsaLink],
): { key: string; cert: string } {
  return {
    key: keys.tlsKey.export({ type: 'pkcs1', format: 'pem' }).toString(),
    cert: chain.map((type) => new X509Certificate(certificateOf(keys, type)).toString()).join(''),
  };
}

const serverOptions = new WeakMap<LinkKeys, TlsServerOptions>();

/** The same object for the same keys, so that they are loaded once. */
export function responderTls(keys: LinkKeys): TlsServerOptions {
  const options = serverOptions.get(keys) ?? { ...LINK_TLS, ...tlsIdentity(keys) };
  serverOptions.set(keys, options);
  return options;
}

export function peerCertificate(socket: TlsConnection): Buffer {
  const raw = (socket.getPeerCertificate() as { raw?: Buffer } | null)?.raw;
  if (raw) return raw;
  throw socket.errored ?? new ProtocolError('TOR_BAD_CERTIFICATE', 'the relay showed no TLS certificate');
}
