import { createPrivateKey, createPublicKey, generateKeyPairSync, randomBytes, type KeyObject } from 'node:crypto';
import { decodeText, UsageError } from '@wayleave/core';
import { fingerprintOf } from '@wayleave/core/jet';

const SECRET_BYTES = 16;

/** What makes a service itself. Only `linkKey` is shared, so those who have the link cannot pose as the service. */
export interface Identity {
  privateKey: KeyObject;
  /** Ed25519, in base64url. */
  publicKey: string;
  linkKey: Buffer;
}

/** The text of a new identity. Keep it, and the link stays the same. */
export function createIdentity(): string {
  const privateKey = generateKeyPairSync('ed25519').privateKey.export({ format: 'der', type: 'pkcs8' });
  const stored = {
    version: 1,
    privateKey: privateKey.toString('base64url'),
    secret: randomBytes(SECRET_BYTES).toString('base64url'),
  };
  return `${JSON.stringify(stored, undefined, 2)}\n`;
}

export function parseIdentity(stored: string | Buffer, where = "the service's identity"): Identity {
  try {
    const fields = JSON.parse(decodeText(Buffer.from(stored))) as {
      version: number;
      privateKey: string;
      secret: string;
    };
    const secret = Buffer.from(fields.secret, 'base64url');
    const privateKey = createPrivateKey({
      key: Buffer.from(fields.privateKey, 'base64url'),
      format: 'der',
      type: 'pkcs8',
    });
    const { crv, x: publicKey = '' } = createPublicKey(privateKey).export({ format: 'jwk' });
    if (fields.version === 1 && crv === 'Ed25519' && secret.length === SECRET_BYTES) {
      return { privateKey, publicKey, linkKey: Buffer.concat([secret, fingerprintOf(publicKey)]) };
    }
  } catch {
    // A parser's own words could quote the secret.
  }
  throw new UsageError('BAD_FILE', `${where} is damaged`, {
    hint: 'restore it from a backup, or delete it for a new link',
  });
}
