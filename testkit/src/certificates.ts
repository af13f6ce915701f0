import { KeyObject, webcrypto } from 'node:crypto';
import { isIP } from 'node:net';
import { tempFile } from './files.ts';

export interface TestCertificate {
  cert: string;
  key: string;
  certFile: string;
  keyFile: string;
}

export interface TestAuthority {
  ca: string;
  caFile: string;
  /** Good for servers and clients. It is valid for `name`, 127.0.0.1 and ::1. */
  issue: (name?: string, dates?: { notBefore?: Date; notAfter?: Date }) => Promise<TestCertificate>;
}

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const newKeys = (): Promise<webcrypto.CryptoKeyPair> =>
  webcrypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);

export async function createAuthority(): Promise<TestAuthority> {
  await import('reflect-metadata');
  const x509 = await import('@peculiar/x509');
  const keys = await newKeys();
  const common = { signingAlgorithm: ALGORITHM, notBefore: new Date(Date.now() - 3_600_000) };
  const root = await x509.X509CertificateGenerator.createSelfSigned({
    ...common,
    keys,
    name: 'CN=Test authority',
    extensions: [new x509.BasicConstraintsExtension(true, undefined, true)],
  });
  const ca = `${root.toString('pem')}\n`;

  async function issue(name = 'localhost', dates = {}): Promise<TestCertificate> {
    const { publicKey, privateKey } = await newKeys();
    const names = [
      { type: isIP(name) ? 'ip' : 'dns', value: name },
      { type: 'ip', value: '127.0.0.1' },
      { type: 'ip', value: '::1' },
    ] as const;
    const leaf = await x509.X509CertificateGenerator.create({
      ...common,
      ...dates,
      publicKey,
      subject: `CN=${name}`,
      issuer: root.subject,
      signingKey: keys.privateKey,
      extensions: [new x509.SubjectAlternativeNameExtension([...names])],
    });
    const cert = `${leaf.toString('pem')}\n`;
    const key = KeyObject.from(privateKey).export({ type: 'pkcs8', format: 'pem' }).toString();
    return { cert, key, certFile: tempFile('cert.pem', cert), keyFile: tempFile('key.pem', key) };
  }

  return { ca, caFile: tempFile('ca.pem', ca), issue };
}
