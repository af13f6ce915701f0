import { createHash, randomBytes, randomInt, type KeyObject } from 'node:crypto';
import { CertType, curveKeyPair, makeCrossCertificate, makeEdCertificate } from '@wayleave/core/tor';
import type { Certificates, CurveKeyPair, RelayIdentity } from '@wayleave/core/tor';
import type { IdentityKeys } from './identity-keys.ts';
import { DAY_MS, formatKeyFile, loadCurve, loadRsa, loadTime, newRsaKey, parseKeyFile } from './key-file.ts';
import { storeCurve, storeRsa } from './key-file.ts';

/** Long enough for a peer whose clock is off, and for a relay that was stopped for some days. */
export const CERTIFICATE_LIFETIME_MS = 30 * DAY_MS;

/** The short-term keys, and the certificates that tie them to the identity. They are replaced together. */
export interface LinkKeys {
  createdAt: number;
  identity: RelayIdentity;
  tlsKey: KeyObject;
  rsaAuthKey: KeyObject;
  signingKey: CurveKeyPair;
  authKey: CurveKeyPair;
  certificates: Certificates;
}

/** A name that does not give the relay away (section 2). */
const randomName = (suffix: string): string => `www.${randomBytes(randomInt(4, 10)).toString('hex')}.${suffix}`;

export async function newLinkKeys(identity: IdentityKeys, now: number): Promise<LinkKeys> {
  const [tlsKey, rsaAuthKey, { makeX509 }] = await Promise.all([newRsaKey(2048), newRsaKey(1024), import('./x509.ts')]);
  const [signingKey, authKey] = [curveKeyPair('Ed25519'), curveKeyPair('Ed25519')];
  const issuer = { name: randomName('com'), key: identity.rsa };
  // Like tor's, the dates do not tell when the key was made.
  const validFrom = (Math.floor(now / DAY_MS) - randomInt(2, 200)) * DAY_MS;
  const certify = (key: KeyObject, name = randomName('net')): Promise<Buffer> => {
    return makeX509({ name, key }, issuer, validFrom, validFrom + 365 * DAY_MS);
  };
  const expiresAt = now + CERTIFICATE_LIFETIME_MS;
  const edEntry = (type: number, key: Buffer, signer: CurveKeyPair): [number, Buffer] => {
    return [type, makeEdCertificate({ type, key, expiresAt }, signer)];
  };
  const tlsCertificate = await certify(tlsKey);
  const certificates = new Map<number, Buffer>([
    [CertType.rsaLink, tlsCertificate],
    [CertType.rsaIdentity, await certify(identity.rsa, issuer.name)],
    [CertType.rsaAuth, await certify(rsaAuthKey)],
    edEntry(CertType.signing, signingKey.publicKey, identity.ed),
    edEntry(CertType.tlsLink, createHash('sha256').update(tlsCertificate).digest(), signingKey),
    edEntry(CertType.auth, authKey.publicKey, signingKey),
    [CertType.rsaToEd, makeCrossCertificate(identity.ed.publicKey, expiresAt, identity.rsa)],
  ]);
  return { createdAt: now, identity: identity.public, tlsKey, rsaAuthKey, signingKey, authKey, certificates };
}

export function certificateOf({ certificates }: LinkKeys, type: number): Buffer {
  return certificates.get(type) ?? Buffer.alloc(0);
}

export function formatLinkFile(keys: LinkKeys): string {
  return formatKeyFile({
    created: new Date(keys.createdAt),
    tls: storeRsa(keys.tlsKey),
    rsaAuth: storeRsa(keys.rsaAuthKey),
    signing: storeCurve(keys.signingKey),
    auth: storeCurve(keys.authKey),
    certificates: Object.fromEntries([...keys.certificates].map(([type, bytes]) => [type, bytes.toString('base64')])),
  });
}

type Stored = Record<'created' | 'tls' | 'rsaAuth' | 'signing' | 'auth', string> & {
  certificates: Record<string, string>;
};

export function parseLinkFile(path: string, contents: Buffer, identity: RelayIdentity): LinkKeys {
  return parseKeyFile(path, contents, (stored: Stored) => ({
    createdAt: loadTime(stored.created),
    identity,
    tlsKey: loadRsa(stored.tls),
    rsaAuthKey: loadRsa(stored.rsaAuth),
    signingKey: loadCurve('Ed25519', stored.signing),
    authKey: loadCurve('Ed25519', stored.auth),
    certificates: new Map(
      Object.entries(stored.certificates).map(([type, text]) => [Number(type), Buffer.from(text, 'base64')]),
    ),
  }));
}
