// How an authority's identity vouches for the key that signs for it (dir-spec 3.1).
import type { KeyObject } from 'node:crypto';
import { isRsaSigned, relayIdentity } from '../keys.ts';
import { hash } from '../wire.ts';
import { Items, parseRsaKey, partsOf } from './document.ts';
import { formatFingerprint } from './hop-url.ts';

const FIRST_KEYWORD = 'dir-key-certificate-version';
const MIN_KEY_BITS = 1024;

/** Made only of a certificate that both its keys have signed. Whether its identity is trusted is for the reader to say. */
export class KeyCertificate {
  readonly bytes: Buffer;
  /** Fingerprints, in upper-case hex. */
  readonly identity: string;
  readonly signingFingerprint: string;
  readonly publishedAt: number;
  readonly expiresAt: number;
  readonly #signingKey: KeyObject;

  constructor(bytes: Buffer) {
    const items = new Items(bytes, 'a key certificate');
    const [first, last] = [items.all[0], items.required('dir-key-certification')];
    if (first?.keyword !== FIRST_KEYWORD || first.words !== '3') throw items.bad('it is not of version 3');
    if (last !== items.all.at(-1)) throw items.bad('something follows its signature');
    const [identity, signing] = [keyIn(items, 'dir-identity-key'), keyIn(items, 'dir-signing-key')];
    const { fingerprint } = relayIdentity(identity);
    const digest = hash('sha1', bytes.subarray(0, bytes.indexOf('\n', last.at) + 1));
    if (!isRsaSigned(identity, digest, items.object(last.keyword))) throw items.bad('its identity has not signed it');
    if (!isRsaSigned(signing, fingerprint, items.object('dir-key-crosscert'))) {
      throw items.bad('its signing key has not signed it');
    }
    this.identity = formatFingerprint(fingerprint);
    if (items.words('fingerprint').toUpperCase() !== this.identity) throw items.bad('its fingerprint is wrong');
    this.bytes = bytes;
    this.signingFingerprint = formatFingerprint(relayIdentity(signing).fingerprint);
    this.publishedAt = items.time('dir-key-published');
    this.expiresAt = items.time('dir-key-expires');
    this.#signingKey = signing;
  }

  hasSigned(digest: Buffer, signature: Buffer): boolean {
    return isRsaSigned(this.#signingKey, digest, signature);
  }
}

function keyIn(items: Items, keyword: string): KeyObject {
  const key = parseRsaKey(items.object(keyword));
  if (key && (key.asymmetricKeyDetails?.modulusLength ?? 0) >= MIN_KEY_BITS) return key;
  throw items.bad(`its ${keyword} is no RSA key of ${MIN_KEY_BITS} bits or more`);
}

export const splitCertificates = (bytes: Buffer): Iterable<Buffer> => partsOf(bytes, FIRST_KEYWORD);
