import { createHash, createHmac, createPublicKey, sign, verify, type KeyObject } from 'node:crypto';
import type { Candidate } from './candidate.ts';

export const FINGERPRINT_BYTES = 16;

/** Keeps a signature made for a relay from being of use to a client, and the reverse. */
export type SignaturePurpose = 'claim' | 'session';

/** Public keys are Ed25519, in base64url. */
export function fingerprintOf(publicKey: string): Buffer {
  return createHash('sha256').update(Buffer.from(publicKey, 'base64url')).digest().subarray(0, FINGERPRINT_BYTES);
}

export function signFor(purpose: SignaturePurpose, subject: string, privateKey: KeyObject): string {
  return sign(null, signedBytes(purpose, subject), privateKey).toString('base64url');
}

export function verifyFor(purpose: SignaturePurpose, subject: string, publicKey: string, signature: string): boolean {
  if (!/^[\w-]{43}$/.test(publicKey)) return false;
  const key = createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x: publicKey } });
  return verify(null, signedBytes(purpose, subject), key, Buffer.from(signature, 'base64url'));
}

/** Shows that an offer or an answer comes from someone who has the link. */
export function proofOf(linkKey: Buffer, message: { role: string; id: string; candidates?: Candidate[] }): string {
  const { role, id, candidates = [] } = message;
  const parts = ['wayleave jet proof', role, id, ...candidates.flatMap((each) => [each.id, each.url])];
  return createHmac('sha256', linkKey).update(JSON.stringify(parts)).digest('base64url');
}

function signedBytes(purpose: SignaturePurpose, subject: string): Buffer {
  return Buffer.from(`wayleave jet ${purpose}\0${subject}`);
}
