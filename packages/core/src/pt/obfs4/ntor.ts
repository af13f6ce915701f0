// obfs4's own ntor. It orders its inputs differently from Tor's, and from the obfs4 text.
import { createHmac, hkdfSync } from 'node:crypto';
import * as monocypher from 'monocypher-wasm';
import type { RandomBytes } from '../../clock.ts';
import { ProtocolError } from '../../errors.ts';
import { DIRECTION_KEY_BYTES } from './cipher/frame-cipher.ts';

export const KEY_BYTES = 32;
export const NODE_ID_BYTES = 20;

const PROTOCOL = 'ntor-curve25519-sha256-1';

/** What a client must know of a bridge. Its `cert` is these two. */
export interface BridgeIdentity {
  nodeId: Buffer;
  publicKey: Buffer;
}

interface EphemeralKey {
  secret: Uint8Array;
  /** The Elligator 2 representative, which is what goes on the wire. */
  representative: Buffer;
}

export interface SessionKeys {
  /** The server's proof that it holds the bridge's private key. */
  auth: Buffer;
  toServer: Buffer;
  toClient: Buffer;
}

/** The point has a random low-order component, and its representative two random top bits: either would show. */
export function ephemeralKey(random: RandomBytes): EphemeralKey {
  const { hidden, secret_key: secret } = monocypher.crypto_hidden_key_pair(random(KEY_BYTES));
  return { secret, representative: Buffer.from(hidden) };
}

export function pointOf(representative: Buffer): Buffer {
  return Buffer.from(monocypher.crypto_hidden_to_curve(representative));
}

export function publicKeyOf(privateKey: Buffer): Buffer {
  return Buffer.from(monocypher.crypto_x25519_public_key(privateKey));
}

export function clientKeys(bridge: BridgeIdentity, own: EphemeralKey, serverRepresentative: Buffer): SessionKeys {
  const server = pointOf(serverRepresentative);
  const secrets = [agree(own.secret, server), agree(own.secret, bridge.publicKey)];
  return derive(secrets, bridge, pointOf(own.representative), server);
}

export function serverKeys(
  bridge: BridgeIdentity & { privateKey: Buffer },
  own: EphemeralKey,
  clientRepresentative: Buffer,
): SessionKeys {
  const client = pointOf(clientRepresentative);
  const secrets = [agree(own.secret, client), agree(bridge.privateKey, client)];
  return derive(secrets, bridge, client, pointOf(own.representative));
}

function agree(secret: Uint8Array, point: Buffer): Uint8Array {
  const shared = monocypher.crypto_x25519(secret, point);
  if (shared.reduce((bits, byte) => bits | byte) !== 0) return shared;
  throw new ProtocolError('OBFS4_WEAK_KEY', 'the other end sent a key of low order');
}

function derive(secrets: Uint8Array[], { publicKey, nodeId }: BridgeIdentity, x: Buffer, y: Buffer): SessionKeys {
  const hash = (label: string, ...parts: Uint8Array[]): Buffer =>
    createHmac('sha256', `${PROTOCOL}:${label}`).update(Buffer.concat(parts)).digest();
  const transcript = Buffer.concat([publicKey, publicKey, x, y, Buffer.from(PROTOCOL), nodeId]);
  const seed = hash('key_extract', ...secrets, transcript);
  const keys = Buffer.from(
    hkdfSync('sha256', seed, `${PROTOCOL}:key_extract`, `${PROTOCOL}:key_expand`, 2 * DIRECTION_KEY_BYTES),
  );
  return {
    auth: hash('mac', hash('key_verify', ...secrets, transcript), transcript, Buffer.from('Server')),
    // The obfs4 text has these two the other way round.
    toServer: keys.subarray(0, DIRECTION_KEY_BYTES),
    toClient: keys.subarray(DIRECTION_KEY_BYTES),
  };
}
