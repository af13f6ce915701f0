// 5.1.4. The one-letter names are the specification's: b is the onion key, x the client's and y the relay's.
import { createHmac } from 'node:crypto';
import { ProtocolError } from '../../errors.ts';
import { curveKeyPair, sharedSecret, type CurveKeyPair } from '../keys.ts';
import { join, readerOf } from '../wire.ts';
import { DERIVED_LENGTH, kdfNtor, NTOR_PROTOID, requireProof, splitDerived } from './key-derivation.ts';
import type { ClientHandshake, HandshakeAnswer } from './key-derivation.ts';

export interface Transcript {
  id: Buffer;
  B: Buffer;
  X: Buffer;
  Y: Buffer;
}

function mac(tweak: string, message: Buffer): Buffer {
  return createHmac('sha256', `${NTOR_PROTOID}:${tweak}`).update(message).digest();
}

function derive(
  xy: Buffer,
  xb: Buffer,
  { id, B, X, Y }: Transcript,
): { auth: Buffer; keyMaterial: Buffer; nonce: Buffer } {
  const secret = join(xy, xb, id, B, X, Y, NTOR_PROTOID);
  const auth = mac('mac', join(mac('verify', secret), id, B, Y, X, NTOR_PROTOID, 'Server'));
  return { auth, ...splitDerived(kdfNtor(secret, DERIVED_LENGTH)) };
}

/** `id` is the relay's fingerprint, and `B` its onion key. */
export function startNtor(id: Buffer, B: Buffer, x = curveKeyPair('X25519')): ClientHandshake {
  const X = x.publicKey;
  return {
    request: join(id, B, X),
    finish(reply) {
      const reader = readerOf(reply, 'the ntor reply');
      const Y = reader.take(32);
      const { auth, keyMaterial } = derive(sharedSecret(x, Y), sharedSecret(x, B), { id, B, X, Y });
      requireProof(reader.take(32), auth);
      return keyMaterial;
    },
  };
}

export function answerNtor(
  request: Buffer,
  id: Buffer,
  onionKeys: readonly CurveKeyPair[],
  y = curveKeyPair('X25519'),
): HandshakeAnswer {
  const { b, X } = readAddressing(request, id, onionKeys);
  const transcript = { id, B: b.publicKey, X, Y: y.publicKey };
  const { auth, ...keys } = derive(sharedSecret(y, X), sharedSecret(b, X), transcript);
  return { reply: join(y.publicKey, auth), ...keys };
}

/** NODEID, KEYID and CLIENT_PK, with which both versions of ntor begin. */
export function readAddressing(
  request: Buffer,
  id: Buffer,
  onionKeys: readonly CurveKeyPair[],
): { b: CurveKeyPair; X: Buffer; rest: Buffer } {
  const reader = readerOf(request, 'the ntor request');
  const [nodeId, B, X] = [reader.take(id.length), reader.take(32), reader.take(32)];
  const b = onionKeys.find(({ publicKey }) => publicKey.equals(B));
  if (b && nodeId.equals(id)) return { b, X, rest: reader.rest() };
  throw new ProtocolError('TOR_UNKNOWN_ONION_KEY', 'the circuit handshake is for another identity or onion key');
}
