// The checks of section 4.2, which turn a CERTS cell into an identity.
import { X509Certificate, type KeyObject } from 'node:crypto';
import { CertType } from '../constants.ts';
import { isRsa1024, relayIdentity, type RelayIdentity } from '../keys.ts';
import { hash } from '../wire.ts';
import { verifyCrossCertificate, verifyEdCertificate } from './ed-certificate.ts';
import { badCertificate, type Certificates } from './link-cells.ts';

/** A certificate made a moment ago by a clock that runs ahead of ours must still pass. */
const CLOCK_SKEW_MS = 24 * 3_600_000;

const ED_TYPES = [CertType.signing, CertType.tlsLink, CertType.auth, CertType.rsaToEd];

function required(certificates: Certificates, type: number): Buffer {
  const bytes = certificates.get(type);
  if (!bytes) throw badCertificate(`certificate ${type} is missing`);
  return bytes;
}

function parseX509(der: Buffer, name: string): { certificate: X509Certificate; key: KeyObject } {
  try {
    const certificate = new X509Certificate(der);
    return { certificate, key: certificate.publicKey };
  } catch (cause) {
    throw badCertificate(`${name} is not X.509`, cause);
  }
}

/** The key in a current X.509 certificate that `issuer` signed or, without one, that is self-signed. */
export function verifyX509(certificates: Certificates, type: number, now: number, issuer?: KeyObject): KeyObject {
  const { certificate, key } = parseX509(required(certificates, type), `certificate ${type}`);
  if (!(Date.parse(certificate.validTo) >= now)) throw badCertificate(`certificate ${type} has expired`);
  if (!(Date.parse(certificate.validFrom) <= now + CLOCK_SKEW_MS)) {
    throw badCertificate(`certificate ${type} is not valid yet`);
  }
  if (type !== CertType.rsaLink && !isRsa1024(key)) throw badCertificate(`certificate ${type} is not for RSA-1024`);
  if (!certificate.verify(issuer ?? key)) throw badCertificate(`certificate ${type} is badly signed`);
  return key;
}

/** Follows the Ed25519 chain, which the RSA identity must vouch for, down to the key in certificate `leaf`. */
export function verifyEdChain(
  certificates: Certificates,
  leaf: number,
  now: number,
): { identity: RelayIdentity; key: Buffer } {
  const rsaKey = verifyX509(certificates, CertType.rsaIdentity, now);
  const signing = verifyEdCertificate(required(certificates, CertType.signing), { type: CertType.signing, now });
  const edKey = verifyCrossCertificate(required(certificates, CertType.rsaToEd), rsaKey, now);
  if (!edKey.equals(signing.signer)) throw badCertificate('the cross-certificate is for another identity');
  const { key } = verifyEdCertificate(required(certificates, leaf), { type: leaf, now, signer: signing.key });
  return { identity: relayIdentity(rsaKey, Buffer.from(edKey)), key };
}

/** Who holds the key of `tlsCertificate`. Every chain that is there must hold, and there must be one. */
export function verifyResponder(certificates: Certificates, tlsCertificate: Buffer, now: number): RelayIdentity {
  const chain = ED_TYPES.some((type) => certificates.has(type)) && verifyEdChain(certificates, CertType.tlsLink, now);
  if (chain && !chain.key.equals(hash('sha256', tlsCertificate))) {
    throw badCertificate(`certificate ${CertType.tlsLink} is for another TLS certificate`);
  }
  const identity = chain ? chain.identity : relayIdentity(verifyX509(certificates, CertType.rsaIdentity, now));
  if (chain && !certificates.has(CertType.rsaLink)) return identity;
  const linkKey = verifyX509(certificates, CertType.rsaLink, now, identity.rsaKey);
  const tlsKey = parseX509(tlsCertificate, 'the TLS certificate').key;
  if (linkKey.asymmetricKeyType === tlsKey.asymmetricKeyType && linkKey.equals(tlsKey)) return identity;
  throw badCertificate(`certificate ${CertType.rsaLink} is for another TLS key`);
}
