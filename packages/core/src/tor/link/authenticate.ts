// How an initiator proves that it is a relay (4.4).
import { randomBytes, sign } from 'node:crypto';
import { ProtocolError } from '../../errors.ts';
import { secretsEqual } from '../../secrets.ts';
import { CertType } from '../constants.ts';
import { isEdSigned, rsaPublicDer, type CurveKeyPair, type RelayIdentity } from '../keys.ts';
import { hash, join } from '../wire.ts';
import { verifyEdChain } from './certificate-chain.ts';
import type { Certificates } from './link-cells.ts';

const RANDOM_LENGTH = 24;

/** What both sides know of one link when AUTHENTICATE is sent. */
export interface AuthContext {
  initiator: RelayIdentity;
  responder: RelayIdentity;
  /** SLOG, CLOG and SCERT. */
  transcript: Buffer;
}

/** One AuthType, bound to one TLS session and to our own keys. */
export interface AuthMethod {
  readonly type: number;
  /** What an initiator's CERTS cell holds. */
  readonly certificateTypes: readonly number[];
  /** Whether it can be used towards this responder. */
  suits(responder: RelayIdentity): boolean;
  /** The fields from TYPE to TLSSECRETS. */
  fields(context: AuthContext): Buffer;
  sign(message: Buffer): Buffer;
  /** Checks an initiator's certificates. Its identity is proven only once `isSigned` holds too. */
  claimant(
    certificates: Certificates,
    now: number,
  ): { identity: RelayIdentity; isSigned(message: Buffer, signature: Buffer): boolean };
}

/** CID or SID. */
export const identityDigest = ({ rsaKey }: RelayIdentity): Buffer => hash('sha256', rsaPublicDer(rsaKey));

/** AuthType 3. `exportKey` is the TLS exporter of RFC 5705, for 32 bytes. */
export function ed25519Auth(authKey: CurveKeyPair, exportKey: (label: string, context: Buffer) => Buffer): AuthMethod {
  return {
    type: 3,
    certificateTypes: [CertType.rsaIdentity, CertType.signing, CertType.auth, CertType.rsaToEd],
    suits: ({ edKey }) => edKey !== undefined,
    fields({ initiator, responder, transcript }) {
      const cid = identityDigest(initiator);
      // The specification names the initiator's Ed25519 key as the context, but tor uses CID.
      const secrets = exportKey('EXPORTER FOR TOR TLS CLIENT BINDING AUTH0003', cid);
      const edKeys = [initiator.edKey ?? '', responder.edKey ?? ''];
      return join('AUTH0003', cid, identityDigest(responder), ...edKeys, transcript, secrets);
    },
    sign: (message) => sign(null, message, authKey.privateKey),
    claimant(certificates, now) {
      const { identity, key } = verifyEdChain(certificates, CertType.auth, now);
      return { identity, isSigned: (message, signature) => isEdSigned(key, message, signature.subarray(0, 64)) };
    },
  };
}

export function makeAuthentication(method: AuthMethod, context: AuthContext): Buffer {
  const message = join(method.fields(context), randomBytes(RANDOM_LENGTH));
  return join(message, method.sign(message));
}

export function verifyAuthentication(
  method: AuthMethod,
  body: Buffer,
  { certificates, now, ...known }: Omit<AuthContext, 'initiator'> & { certificates: Certificates; now: number },
): RelayIdentity {
  const claimant = method.claimant(certificates, now);
  const fields = method.fields({ ...known, initiator: claimant.identity });
  const signedLength = fields.length + RANDOM_LENGTH;
  if (!secretsEqual(body.subarray(0, fields.length), fields)) throw badAuthentication('is not for this link');
  if (claimant.isSigned(body.subarray(0, signedLength), body.subarray(signedLength))) return claimant.identity;
  throw badAuthentication('is badly signed');
}

export function badAuthentication(problem: string): ProtocolError {
  return new ProtocolError('TOR_BAD_AUTHENTICATION', `the AUTHENTICATE cell ${problem}`);
}
