// Why a TLS handshake failed, in words that point at the cause.
import type { DetailedPeerCertificate, TLSSocket } from 'node:tls';
import { codeOf, ProtocolError, WayleaveError } from '@wayleave/core';

/** What OpenSSL makes of text where a record should be. The second is from version 3.2 on. */
const NOT_TLS = new Set(['ERR_SSL_WRONG_VERSION_NUMBER', 'ERR_SSL_PACKET_LENGTH_TOO_LONG']);
const MAX_CHAIN = 10;

export function handshakeFailure(cause: Error, side?: 'client' | 'server'): Error {
  if ('fault' in cause) return cause;
  const code = codeOf(cause) ?? '';
  if (side === 'client' && NOT_TLS.has(code)) {
    return new ProtocolError('TLS_NOT_SPOKEN', 'the server answered in plain HTTP or another protocol, not in TLS', {
      cause,
      hint: 'check the port, or use the scheme without TLS, such as ws:// for wss:// or http:// for https://',
    });
  }
  const untrusted = /CERT|SELF_SIGNED|UNABLE_TO/.test(code) && !code.startsWith('ERR_SSL_');
  return new ProtocolError(untrusted ? 'TLS_UNTRUSTED' : 'TLS_FAILED', `the TLS handshake failed: ${reasonOf(cause)}`, {
    cause,
    hint: untrusted ? "check the name, or trust the server's issuer with --ca FILE" : undefined,
  });
}

/**
 * For a certificate outside its dates, which can be read only until the socket closes. Time or a renewal mends it, so
 * the fault is the network's, and worth another try.
 */
export function datesFailure(cause: Error | undefined, secure: TLSSocket): Error | undefined {
  const early = codeOf(cause) === 'CERT_NOT_YET_VALID';
  if (!early && codeOf(cause) !== 'CERT_HAS_EXPIRED') return undefined;
  const now = Date.now();
  const dates = chainOf(secure).map((each) => Date.parse(early ? each.valid_from : each.valid_to));
  const index = dates.findIndex((date) => (early ? date > now : date <= now));
  const whose = index > 0 ? "the certificate of the server's issuer" : "the server's certificate";
  const date = dates[index] === undefined ? 'another day' : formatTime(dates[index]);
  const problem = `${whose} ${early ? 'is not valid until' : 'expired on'} ${date}`;
  return new WayleaveError('TLS_CERTIFICATE_DATES', `${problem}, and this machine's clock says ${formatTime(now)}`, {
    fault: 'network',
    cause,
    hint: early ? 'check the clock' : 'check the clock, or have the certificate renewed',
  });
}

function chainOf(secure: TLSSocket): DetailedPeerCertificate[] {
  const chain: DetailedPeerCertificate[] = [];
  let next: DetailedPeerCertificate | undefined = secure.getPeerCertificate(true);
  for (; next && chain.length < MAX_CHAIN; next = next.issuerCertificate) chain.push(next);
  return chain;
}

const formatTime = (ms: number): string => `${new Date(ms).toISOString().slice(0, 16).replace('T', ' ')} UTC`;

export function reasonOf(error: unknown): string {
  const { reason, message } = error as { reason?: string; message: string };
  return reason ?? message;
}
