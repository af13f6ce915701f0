import {
  createHmac,
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  randomBytes,
  type KeyObject,
} from 'node:crypto';
import { decodeText, formatAddress, UsageError } from '@wayleave/core';
import { fingerprintOf, type CandidateUrl } from '@wayleave/core/jet';

const SECRET_BYTES = 16;
/** What stands before the seed of an Ed25519 key in PKCS #8 (RFC 8410). */
const PKCS8_HEAD = Buffer.from('302e020100300506032b657004220420', 'hex');

/** What makes a service itself. Only `linkKey` is shared, so those who have the link cannot pose as the service. */
export interface Identity {
  privateKey: KeyObject;
  /** Ed25519, in base64url. */
  publicKey: string;
  linkKey: Buffer;
}

export type KeyPair = Pick<Identity, 'privateKey' | 'publicKey'>;

/** The key that holds a name at one relay. A relay that passes our claim on to another is a stranger there. */
export function claimKeyFor(identity: Identity, { address, prefix = '' }: CandidateUrl): KeyPair {
  const seed = createHmac('sha256', identity.privateKey.export({ format: 'der', type: 'pkcs8' }))
    .update(`wayleave jet claim key\0${formatAddress(address).toLowerCase()}${prefix}`)
    .digest();
  const privateKey = createPrivateKey({ key: Buffer.concat([PKCS8_HEAD, seed]), format: 'der', type: 'pkcs8' });
  return { privateKey, publicKey: createPublicKey(privateKey).export({ format: 'jwk' }).x ?? '' };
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
