// What an onion service signs.
import { createHash, randomBytes, sign } from 'node:crypto';
import { CertType, curveKeyPair, edCertificateBody } from '@wayleave/core/tor';

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const unpadded = (value) => value.toString('base64').replace(/=+$/, '');
const armour = (label, value) => `-----BEGIN ${label}-----\n${value.toString('base64')}\n-----END ${label}-----`;

export class OnionService {
  key = curveKeyPair('Ed25519');
  name = unpadded(this.key.publicKey);

  /** `limit` is a rate and a burst, each below 256. */
  establishIntro(nonce, { limit, signer = this.key } = {}) {
    const field = (value, index) => [index + 1, 0, 0, 0, 0, 0, 0, 0, value];
    const extensions = limit ? [1, 1, 19, 2, ...limit.flatMap(field)] : [0];
    const body = bytes([2, 0, 32], this.key.publicKey, extensions);
    const mac = createHash('sha3-256')
      .update(bytes([0, 0, 0, 0, 0, 0, 0, 20], nonce, body))
      .digest();
    return bytes(body, mac, [0, 64], sign(null, bytes('Tor establish-intro cell v1', body, mac), signer.privateKey));
  }

  introduce1() {
    return bytes(Buffer.alloc(20), [2, 0, 32], this.key.publicKey, [0], randomBytes(100));
  }

  descriptor({ revision = 1, minutes = 180, size = 100, expiresAt = Date.UTC(2100, 0), certifier = this.key } = {}) {
    const signing = curveKeyPair('Ed25519');
    const body = edCertificateBody(
      { type: CertType.onionSigning, key: signing.publicKey, expiresAt },
      this.key.publicKey,
    );
    const text = [
      'hs-descriptor 3',
      `descriptor-lifetime ${minutes}`,
      'descriptor-signing-key-cert',
      armour('ED25519 CERT', bytes(body, sign(null, body, certifier.privateKey))),
      `revision-counter ${revision}`,
      'superencrypted',
      armour('MESSAGE', randomBytes(size)),
      '',
    ].join('\n');
    const signature = sign(null, bytes('Tor onion service descriptor sig v3', text), signing.privateKey);
    return bytes(text, `signature ${unpadded(signature)}\n`);
  }
}
