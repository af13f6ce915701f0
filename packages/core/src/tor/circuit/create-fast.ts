// 5.1.5: keys for a first hop, whose identity the link has proven already.
import { randomBytes } from 'node:crypto';
import { join, readerOf } from '../wire.ts';
import { deriveWithProof, requireProof, type ClientHandshake, type HandshakeAnswer } from './key-derivation.ts';

export function startFast(x: Buffer = randomBytes(20)): ClientHandshake {
  return {
    request: x,
    finish(reply) {
      const reader = readerOf(reply, 'the CREATED_FAST cell');
      const { proof, keyMaterial } = deriveWithProof(join(x, reader.take(20)));
      requireProof(reader.take(20), proof);
      return keyMaterial;
    },
  };
}

export function answerFast(request: Buffer, y: Buffer = randomBytes(20)): HandshakeAnswer {
  const { proof, keyMaterial } = deriveWithProof(join(readerOf(request, 'the CREATE_FAST cell').take(20), y));
  return { reply: join(y, proof), keyMaterial, nonce: proof };
}
