// The computations of NTLMv2 (MS-NLMP 3.3.2). OpenSSL 3 no longer offers MD4.
import { createHash, createHmac } from 'node:crypto';
import { md4 } from 'js-md4';
import { u32 } from '../little-endian.ts';
import { utf16 } from './messages.ts';
import { Rc4 } from './rc4.ts';

export function ntHash(password: string): Buffer {
  return Buffer.from(md4.arrayBuffer(utf16(password)));
}

export function hmacMd5(key: Buffer, ...parts: Buffer[]): Buffer {
  return createHmac('md5', key).update(Buffer.concat(parts)).digest();
}

export function proofOf(
  who: { hash: Buffer; user: string; domain: string },
  nonce: Buffer,
  blob: Buffer,
): { proof: Buffer; sessionKey: Buffer } {
  const key = hmacMd5(who.hash, utf16(who.user.toUpperCase() + who.domain));
  const proof = hmacMd5(key, nonce, blob);
  return { proof, sessionKey: hmacMd5(key, proof) };
}

export const rc4 = (key: Buffer, data: Buffer): Buffer => new Rc4(key).crypt(Buffer.from(data));

/** The signature algorithms, RSA and ECDSA, that call for a hash other than SHA-256 (RFC 5929 4.1). */
const LONGER_HASHES = {
  sha384: ['06092a864886f70d01010c', '06082a8648ce3d040303'],
  sha512: ['06092a864886f70d01010d', '06082a8648ce3d040304'],
};

/** The bindings to a server's DER certificate: RFC 5929's own first, then SHA-256, which some clients always use. */
export function channelBindings(certificate: Buffer): [Buffer, Buffer] {
  // The signature algorithm is named right after the serial number.
  const start = certificate.subarray(0, 64);
  const signed = Object.entries(LONGER_HASHES).find(([, oids]) => oids.some((oid) => start.includes(oid, 0, 'hex')));
  const binding = (hash: string): Buffer => {
    const data = Buffer.concat([Buffer.from('tls-server-end-point:'), createHash(hash).update(certificate).digest()]);
    return createHash('md5')
      .update(u32(0, 0, 0, 0, data.length))
      .update(data)
      .digest();
  };
  return [binding(signed?.[0] ?? 'sha256'), binding('sha256')];
}

/** In tenths of a microsecond since 1601. */
export function fileTime(unixMs: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE((BigInt(Math.floor(unixMs)) + 11_644_473_600_000n) * 10_000n);
  return bytes;
}
