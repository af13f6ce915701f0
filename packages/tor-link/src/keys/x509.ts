// Only imported when a certificate has to be made: the library takes longer to load than a relay to start.
import 'reflect-metadata';
import { createPublicKey, randomBytes, webcrypto, type KeyObject } from 'node:crypto';
import { X509CertificateGenerator } from '@peculiar/x509';

const ALGORITHM = { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' };

interface X509Party {
  /** The common name. */
  name: string;
  /** A private RSA key. */
  key: KeyObject;
}

/** In DER. */
export async function makeX509(
  subject: X509Party,
  issuer: X509Party,
  validFrom: number,
  validTo: number,
): Promise<Buffer> {
  const pkcs8 = issuer.key.export({ type: 'pkcs8', format: 'der' });
  const certificate = await X509CertificateGenerator.create({
    serialNumber: randomBytes(8).toString('hex'),
    subject: `CN=${subject.name}`,
    issuer: `CN=${issuer.name}`,
    notBefore: new Date(validFrom),
    notAfter: new Date(validTo),
    signingAlgorithm: ALGORITHM,
    publicKey: createPublicKey(subject.key).export({ type: 'spki', format: 'der' }),
    signingKey: await webcrypto.subtle.importKey('pkcs8', pkcs8, ALGORITHM, false, ['sign']),
  });
  return Buffer.from(certificate.rawData);
}
