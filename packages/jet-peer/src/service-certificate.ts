// TLS can prove a key only inside a certificate. A client pins the key itself, so the rest is the least that parses.
import { createPublicKey, sign, X509Certificate } from 'node:crypto';
import type { KeyPair } from './identity.ts';

const ED25519 = Buffer.from('300506032b6570', 'hex');
const COMMON_NAME = Buffer.from('0603550403', 'hex');
const [INTEGER, BIT_STRING, UTF8_STRING, UTC_TIME, GENERALIZED_TIME, SEQUENCE, SET] = [2, 3, 12, 23, 24, 48, 49];

/** DER, for values under 256 bytes. */
function der(tag: number, ...parts: (Buffer | string)[]): Buffer {
  const value = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from(value.length < 128 ? [tag, value.length] : [tag, 0x81, value.length]), value]);
}

/** A self-signed certificate that never expires (RFC 5280, section 4.1.2.5), and its key, both in PEM. */
export function certificateFor({ privateKey }: KeyPair): { cert: string; key: string } {
  const name = der(SEQUENCE, der(SET, der(SEQUENCE, COMMON_NAME, der(UTF8_STRING, 'jet'))));
  const validity = der(SEQUENCE, der(UTC_TIME, '700101000000Z'), der(GENERALIZED_TIME, '99991231235959Z'));
  const publicKey = createPublicKey(privateKey).export({ type: 'spki', format: 'der' });
  const body = der(SEQUENCE, der(INTEGER, '\x01'), ED25519, name, validity, name, publicKey);
  const signed = der(SEQUENCE, body, ED25519, der(BIT_STRING, '\0', sign(null, body, privateKey)));
  return {
    cert: new X509Certificate(signed).toString(),
    key: privateKey.export({ type: 'pkcs8', format: 'pem' }).toString(),
  };
}
