// Only imported when a descriptor is made. Node cannot sign with a bare scalar, which is what an X25519 key is.
import { createHash } from 'node:crypto';
import { ed25519 } from '@noble/curves/ed25519.js';
import { bytesToNumberLE, numberToBytesLE } from '@noble/curves/utils.js';
import { CertType, edCertificateBody, type CurveKeyPair } from '@wayleave/core/tor';

const { BASE, Fn } = ed25519.Point;

function hashToScalar(...parts: Uint8Array[]): bigint {
  return Fn.create(bytesToNumberLE(createHash('sha512').update(Buffer.concat(parts)).digest()));
}

/** The onion key's signature on the identity, which shows that the relay holds the key that it lists. */
export function ntorCrossCertificate(
  ntor: CurveKeyPair,
  edIdentity: Buffer,
  expiresAt: number,
): { bytes: Buffer; signBit: number } {
  // Clamped as in RFC 7748, section 5.
  const scalar = Fn.create((bytesToNumberLE(ntor.secret) & (2n ** 254n - 8n)) | (2n ** 254n));
  const publicKey = Buffer.from(BASE.multiply(scalar).toBytes());
  const body = edCertificateBody({ type: CertType.ntorCross, key: edIdentity, expiresAt });
  // RFC 8032, 5.1.6. As there, the nonce comes from the secret and the message.
  const nonce = hashToScalar(Buffer.from('ntor cross-certificate nonce'), ntor.secret, body);
  const commitment = BASE.multiply(nonce).toBytes();
  const response = Fn.create(nonce + hashToScalar(commitment, publicKey, body) * scalar);
  return {
    bytes: Buffer.concat([body, commitment, numberToBytesLE(response, 32)]),
    signBit: publicKey.readUInt8(31) >> 7,
  };
}
