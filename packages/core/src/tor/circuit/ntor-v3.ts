// Proposal 332: ntor with an encrypted message each way.
import { createCipheriv, createHash } from 'node:crypto';
import { curveKeyPair, sharedSecret, type CurveKeyPair } from '../keys.ts';
import { hash, join, readerOf, readExtensions, u32, type Part } from '../wire.ts';
import {
  DERIVED_LENGTH,
  requireProof,
  splitDerived,
  type ClientHandshake,
  type HandshakeAnswer,
} from './key-derivation.ts';
import { readAddressing, type Transcript } from './ntor.ts';

const PROTOID = 'ntor3-curve25519-sha3_256-1';

/** What one side says beside its keys. */
export interface NtorV3Messages {
  verification: string;
  /** Ours. A relay's is taken only after `read`. */
  message: Buffer;
  /** Throws if theirs is not acceptable. */
  read(message: Buffer): void;
}

/** For extending a circuit with the classic windows and cell format. */
export const NO_EXTENSIONS: NtorV3Messages = {
  verification: 'circuit extend',
  message: Buffer.of(0),
  read: (message) => void extensionsIn(message),
};

export function extensionsIn(message: Buffer): Map<number, Buffer> {
  return readExtensions(readerOf(message, 'the list of ntor-v3 extensions'));
}

const encap = (part: Part): Buffer => join(u32(0), u32(Buffer.byteLength(part)), part);
const tweak = (name: string): Buffer => encap(`${PROTOID}:${name}`);
const digest = (name: string, ...parts: Part[]): Buffer => hash('sha3-256', tweak(name), ...parts);

/** A key for one message, and the `length` bytes that follow it in the key stream. */
function expand(name: string, secret: Buffer, length: number): { crypt(message: Buffer): Buffer; rest: Buffer } {
  const shake = createHash('shake256', { outputLength: 32 + length });
  const stream = shake.update(join(tweak(name), secret)).digest();
  return {
    crypt: (message) => createCipheriv('aes-256-ctr', stream.subarray(0, 32), Buffer.alloc(16)).update(message),
    rest: stream.subarray(32),
  };
}

function requestKeys(xb: Buffer, { id, B, X }: Omit<Transcript, 'Y'>, verification: string) {
  const keys = expand('kdf_phase1', join(xb, id, X, B, PROTOID, encap(verification)), 32);
  return { ...keys, mac: (encrypted: Buffer) => digest('msg_mac', encap(keys.rest), id, B, X, encrypted) };
}

function replyKeys(xy: Buffer, xb: Buffer, { id, B, X, Y }: Transcript, verification: string) {
  const secret = join(xy, xb, id, B, X, Y, PROTOID, encap(verification));
  return {
    ...expand('kdf_final', digest('key_seed', secret), DERIVED_LENGTH),
    auth: (mac: Buffer, encrypted: Buffer) =>
      digest('auth_final', digest('verify', secret), id, B, Y, X, mac, encap(encrypted), PROTOID, 'Server'),
  };
}

/** `id` is the relay's Ed25519 identity, and `B` its onion key. */
export function startNtorV3(id: Buffer, B: Buffer, x = curveKeyPair('X25519'), says = NO_EXTENSIONS): ClientHandshake {
  const X = x.publicKey;
  const xb = sharedSecret(x, B);
  const first = requestKeys(xb, { id, B, X }, says.verification);
  const encrypted = first.crypt(says.message);
  const mac = first.mac(encrypted);
  return {
    request: join(id, B, X, encrypted, mac),
    finish(reply) {
      const reader = readerOf(reply, 'the ntor-v3 reply');
      const [Y, auth, theirs] = [reader.take(32), reader.take(32), reader.rest()];
      const second = replyKeys(sharedSecret(x, Y), xb, { id, B, X, Y }, says.verification);
      requireProof(auth, second.auth(mac, theirs));
      says.read(second.crypt(theirs));
      return splitDerived(second.rest).keyMaterial;
    },
  };
}

export function answerNtorV3(
  request: Buffer,
  id: Buffer,
  onionKeys: readonly CurveKeyPair[],
  y = curveKeyPair('X25519'),
  says = NO_EXTENSIONS,
): HandshakeAnswer {
  const { b, X, rest } = readAddressing(request, id, onionKeys);
  const reader = readerOf(rest, 'the ntor-v3 request');
  const [theirs, mac] = [reader.take(rest.length - 32), reader.rest()];
  const transcript = { id, B: b.publicKey, X, Y: y.publicKey };
  const xb = sharedSecret(b, X);
  const first = requestKeys(xb, transcript, says.verification);
  requireProof(mac, first.mac(theirs));
  says.read(first.crypt(theirs));
  const second = replyKeys(sharedSecret(y, X), xb, transcript, says.verification);
  const encrypted = second.crypt(says.message);
  return { reply: join(y.publicKey, second.auth(mac, encrypted), encrypted), ...splitDerived(second.rest) };
}
