// Tor's own two certificate formats (cert-spec 2.1 and 2.3).
import { sign, type KeyObject } from 'node:crypto';
import { CertType } from '../constants.ts';
import { isEdSigned, isRsaSigned, rsaSign, type CurveKeyPair } from '../keys.ts';
import { hash, join, readerOf, repeat, u16, u32, u8 } from '../wire.ts';
import { badCertificate } from './link-cells.ts';

const HOUR_MS = 3_600_000;
const KeyType = { ed25519: 1, x509Digest: 3 };
const SIGNED_WITH_KEY = 4;
const AFFECTS_VALIDATION = 1;
const CROSS_PREFIX = 'Tor TLS RSA/Ed25519 cross-certificate';

interface EdCertificateFields {
  type: number;
  /** The 32 bytes that are certified. */
  key: Buffer;
  expiresAt: number;
}

/** All that the signature covers. */
export function edCertificateBody({ type, key, expiresAt }: EdCertificateFields, namedSigner?: Buffer): Buffer {
  const keyType = type === CertType.tlsLink ? KeyType.x509Digest : KeyType.ed25519;
  const extensions = namedSigner ? join(u8(1), u16(32), u8(SIGNED_WITH_KEY), u8(0), namedSigner) : u8(0);
  return join(u8(1), u8(type), u32(Math.ceil(expiresAt / HOUR_MS)), u8(keyType), key, extensions);
}

export function makeEdCertificate(fields: EdCertificateFields, signer: CurveKeyPair): Buffer {
  const body = edCertificateBody(fields, fields.type === CertType.signing ? signer.publicKey : undefined);
  return join(body, sign(null, body, signer.privateKey));
}

/** Without `signer`, the certificate must name its own. */
export function verifyEdCertificate(
  bytes: Buffer,
  expected: { type: number; now: number; signer?: Buffer },
): { key: Buffer; signer: Buffer } {
  const refuse = (problem: string): Error => badCertificate(`certificate ${expected.type} ${problem}`);
  const reader = readerOf(bytes, `certificate ${expected.type}`);
  if (reader.u8() !== 1 || reader.u8() !== expected.type) throw refuse('is of another version or type');
  if (reader.u32be() * HOUR_MS < expected.now) throw refuse('has expired');
  // Older releases of tor give every key the type of an Ed25519 key.
  reader.u8();
  const key = reader.take(32);
  const extensions = repeat(reader.u8(), () => {
    const length = reader.u16be();
    return { type: reader.u8(), flags: reader.u8(), body: reader.take(length) };
  });
  if (extensions.some(({ type, flags }) => type !== SIGNED_WITH_KEY && flags & AFFECTS_VALIDATION)) {
    throw refuse('has an unknown critical extension');
  }
  const named = extensions.find(({ type }) => type === SIGNED_WITH_KEY)?.body;
  const signer = expected.signer ?? named;
  if (!signer || (named && !named.equals(signer))) throw refuse('does not name its signer');
  if (!isEdSigned(signer, bytes.subarray(0, reader.offset), reader.rest())) throw refuse('is badly signed');
  return { key, signer };
}

export function makeCrossCertificate(edKey: Buffer, expiresAt: number, rsaIdentity: KeyObject): Buffer {
  const body = join(edKey, u32(Math.ceil(expiresAt / HOUR_MS)));
  const signature = rsaSign(rsaIdentity, hash('sha256', CROSS_PREFIX, body));
  return join(body, u8(signature.length), signature);
}

/** Gives the Ed25519 identity that the RSA identity vouches for. */
export function verifyCrossCertificate(bytes: Buffer, rsaIdentity: KeyObject, now: number): Buffer {
  const reader = readerOf(bytes, 'the cross-certificate');
  const edKey = reader.take(32);
  if (reader.u32be() * HOUR_MS < now) throw badCertificate('the cross-certificate has expired');
  const digest = hash('sha256', CROSS_PREFIX, bytes.subarray(0, reader.offset));
  if (isRsaSigned(rsaIdentity, digest, reader.take(reader.u8()))) return edKey;
  throw badCertificate('the cross-certificate is badly signed');
}
