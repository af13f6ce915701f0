import { hkdfSync } from 'node:crypto';
import { ProtocolError } from '../../errors.ts';
import { secretsEqual } from '../../secrets.ts';
import { hash, join, u8 } from '../wire.ts';

export const NTOR_PROTOID = 'ntor-curve25519-sha256-1';

/** Df, Db, Kf and Kb (5.2). */
const KEY_MATERIAL_LENGTH = 20 + 20 + 16 + 16;

/** Those, and KH. */
export const DERIVED_LENGTH = KEY_MATERIAL_LENGTH + 20;

/** The client's half of a circuit handshake. */
export interface ClientHandshake {
  readonly request: Buffer;
  /** Checks the relay's reply, and gives the key material. */
  finish(reply: Buffer): Buffer;
}

export interface HandshakeAnswer {
  reply: Buffer;
  keyMaterial: Buffer;
  /** KH, with which an onion service binds its introduction key to this circuit. */
  nonce?: Buffer;
}

/** Both versions of ntor put KH last. */
export function splitDerived(derived: Buffer): { keyMaterial: Buffer; nonce: Buffer } {
  return { keyMaterial: derived.subarray(0, KEY_MATERIAL_LENGTH), nonce: derived.subarray(KEY_MATERIAL_LENGTH) };
}

/** KDF-TOR (5.2.1). */
export function kdfTor(secret: Buffer, length: number): Buffer {
  const blocks = Array.from({ length: Math.ceil(length / 20) }, (_, index) => hash('sha1', secret, u8(index)));
  return join(...blocks).subarray(0, length);
}

/** KH, which shows that the relay knows the secret, and the keys that follow it. */
export function deriveWithProof(secret: Buffer): { proof: Buffer; keyMaterial: Buffer } {
  const derived = kdfTor(secret, DERIVED_LENGTH);
  return { proof: derived.subarray(0, 20), keyMaterial: derived.subarray(20) };
}

/** KDF-RFC5869 (5.2.2). */
export function kdfNtor(secret: Buffer, length: number): Buffer {
  return Buffer.from(hkdfSync('sha256', secret, `${NTOR_PROTOID}:key_extract`, `${NTOR_PROTOID}:key_expand`, length));
}

export function requireProof(given: Buffer, expected: Buffer): void {
  if (secretsEqual(given, expected)) return;
  throw new ProtocolError('TOR_HANDSHAKE_FAILED', 'the circuit handshake does not prove the onion key', {
    hint: "the key may have been rotated: get the relay's current hop",
  });
}
