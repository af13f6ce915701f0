import { createPrivateKey, createPublicKey, diffieHellman, privateEncrypt, publicDecrypt } from 'node:crypto';
import { randomBytes, verify, type KeyObject } from 'node:crypto';
import { ProtocolError } from '../errors.ts';
import { hash, join } from './wire.ts';

/** An X25519 or Ed25519 key, whose public half goes on the wire as 32 bytes. */
export interface CurveKeyPair {
  readonly secret: Buffer;
  readonly privateKey: KeyObject;
  readonly publicKey: Buffer;
}

/** Who a relay is, as its certificates proved. */
export interface RelayIdentity {
  /** SHA-1 of the RSA identity key. */
  readonly fingerprint: Buffer;
  readonly rsaKey: KeyObject;
  readonly edKey: Buffer | undefined;
}

/** Who a relay is said to be, by a hop or an EXTEND2 cell. */
export interface ClaimedIdentity {
  readonly fingerprint: Buffer;
  readonly edKey?: Buffer | undefined;
}

export function isIdentity(proven: RelayIdentity, claimed: ClaimedIdentity): boolean {
  if (!proven.fingerprint.equals(claimed.fingerprint)) return false;
  return !claimed.edKey || proven.edKey?.equals(claimed.edKey) === true;
}

// RFC 8410: all that stands before the 32 secret bytes.
const PKCS8_PREFIX = { X25519: '302e020100300506032b656e04220420', Ed25519: '302e020100300506032b657004220420' };

export function curveKeyPair(curve: keyof typeof PKCS8_PREFIX, secret: Buffer = randomBytes(32)): CurveKeyPair {
  const key = join(Buffer.from(PKCS8_PREFIX[curve], 'hex'), secret);
  const privateKey = createPrivateKey({ key, format: 'der', type: 'pkcs8' });
  const { x = '' } = createPublicKey(privateKey).export({ format: 'jwk' });
  return { secret, privateKey, publicKey: Buffer.from(x, 'base64url') };
}

function curvePublicKey(crv: keyof typeof PKCS8_PREFIX, bytes: Buffer): KeyObject {
  return createPublicKey({ key: { kty: 'OKP', crv, x: bytes.toString('base64url') }, format: 'jwk' });
}

/** EXP() of 5.1.4. OpenSSL refuses a result that is the point at infinity. */
export function sharedSecret({ privateKey }: CurveKeyPair, theirs: Buffer): Buffer {
  try {
    return diffieHellman({ privateKey, publicKey: curvePublicKey('X25519', theirs) });
  } catch (cause) {
    throw new ProtocolError('TOR_DEGENERATE_KEY', 'the handshake holds a degenerate key', { cause });
  }
}

export function isEdSigned(publicKey: Buffer, message: Buffer, signature: Buffer): boolean {
  try {
    return verify(null, message, curvePublicKey('Ed25519', publicKey), signature);
  } catch {
    return false;
  }
}

/** The PKCS#1 form of an RSA key's public half, which is what Tor hashes and prints. */
export function rsaPublicDer(key: KeyObject): Buffer {
  return (key.type === 'public' ? key : createPublicKey(key)).export({ type: 'pkcs1', format: 'der' });
}

export function relayIdentity(rsaKey: KeyObject, edKey?: Buffer): RelayIdentity {
  return { fingerprint: hash('sha1', rsaPublicDer(rsaKey)), rsaKey, edKey };
}

export function isRsa1024({ asymmetricKeyType: type, asymmetricKeyDetails: details }: KeyObject): boolean {
  return type === 'rsa' && details?.modulusLength === 1024 && details.publicExponent === 65537n;
}

/** Tor's RSA signatures are PKCS#1 v1.5 without a DigestInfo. */
export function rsaSign(privateKey: KeyObject, digest: Buffer): Buffer {
  return privateEncrypt(privateKey, digest);
}

/** Signed bytes beyond the digest are ignored (4.4). */
export function isRsaSigned(publicKey: KeyObject, digest: Buffer, signature: Buffer): boolean {
  try {
    return publicDecrypt(publicKey, signature).subarray(0, digest.length).equals(digest);
  } catch {
    return false;
  }
}
