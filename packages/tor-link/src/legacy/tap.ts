// The TAP handshake (5.1.3), over the hybrid encryption of 0.3.
import { createCipheriv, createDiffieHellman, createPublicKey, getDiffieHellman, privateDecrypt } from 'node:crypto';
import { publicEncrypt, randomBytes, type KeyObject } from 'node:crypto';
import { ByteReader, ProtocolError, UsageError } from '@wayleave/core';
import { deriveWithProof, requireProof, type ClientHandshake, type HandshakeAnswer } from '@wayleave/core/tor';

const DH_LENGTH = 128;
const DH_SECRET_LENGTH = 40;
const KEY_LENGTH = 16;
const RSA_LENGTH = 128;
const OAEP_PADDING_LENGTH = 42;

export const TAP_REQUEST_LENGTH = DH_LENGTH + KEY_LENGTH + OAEP_PADDING_LENGTH;
export const TAP_REPLY_LENGTH = DH_LENGTH + 20;

/** RFC 2409, 6.2. */
const PRIME = getDiffieHellman('modp2').getPrime();

const toNumber = (bytes: Buffer): bigint => BigInt(`0x${bytes.toString('hex')}`);
const fullWidth = (bytes: Buffer): Buffer => Buffer.concat([Buffer.alloc(DH_LENGTH - bytes.length), bytes]);
const crypt = (key: Buffer, bytes: Buffer): Buffer =>
  createCipheriv('aes-128-ctr', key, Buffer.alloc(16)).update(bytes);

// Node tests the prime whenever a group is made, so there is one, and each use gives it its own secret.
const group = createDiffieHellman(PRIME, 2);

function power(base: Buffer, secret: Buffer): Buffer {
  if (toNumber(base) <= 1n || toNumber(base) >= toNumber(PRIME) - 1n) {
    throw new ProtocolError('TOR_DEGENERATE_KEY', 'the handshake holds a degenerate key');
  }
  group.setPrivateKey(secret);
  return fullWidth(group.computeSecret(base));
}

const GENERATOR = Buffer.of(2);

/** `onionKey` is in PKCS#1 DER. */
export function startTap(onionKey: Buffer): ClientHandshake {
  const [x, key] = [randomBytes(DH_SECRET_LENGTH), randomBytes(KEY_LENGTH)];
  const message = Buffer.concat([key, power(GENERATOR, x)]);
  const split = RSA_LENGTH - OAEP_PADDING_LENGTH;
  return {
    request: Buffer.concat([
      publicEncrypt(parseOnionKey(onionKey), message.subarray(0, split)),
      crypt(key, message.subarray(split)),
    ]),
    finish(reply) {
      const reader = new ByteReader(reply, 'TOR_MALFORMED', 'the TAP reply');
      const { proof, keyMaterial } = deriveWithProof(power(reader.take(DH_LENGTH), x));
      requireProof(reader.take(20), proof);
      return keyMaterial;
    },
  };
}

export function answerTap(request: Buffer, onionKeys: readonly KeyObject[]): HandshakeAnswer {
  const reader = new ByteReader(request, 'TOR_MALFORMED', 'the TAP request');
  const first = decryptWithAny(onionKeys, reader.take(RSA_LENGTH));
  const rest = crypt(first.subarray(0, KEY_LENGTH), reader.take(TAP_REQUEST_LENGTH - RSA_LENGTH));
  const y = randomBytes(DH_SECRET_LENGTH);
  const { proof, keyMaterial } = deriveWithProof(power(Buffer.concat([first.subarray(KEY_LENGTH), rest]), y));
  return { reply: Buffer.concat([power(GENERATOR, y), proof]), keyMaterial };
}

function parseOnionKey(der: Buffer): KeyObject {
  try {
    return createPublicKey({ key: der, format: 'der', type: 'pkcs1' });
  } catch (cause) {
    throw new UsageError('BAD_HOP', 'tap is not an RSA key', { cause });
  }
}

/** The request does not say which key it is for. */
function decryptWithAny(keys: readonly KeyObject[], encrypted: Buffer): Buffer {
  for (const key of keys) {
    try {
      const plain = privateDecrypt(key, encrypted);
      if (plain.length === RSA_LENGTH - OAEP_PADDING_LENGTH) return plain;
    } catch {
      // Not this one.
    }
  }
  throw new ProtocolError('TOR_UNKNOWN_ONION_KEY', 'the TAP request is for another onion key');
}
