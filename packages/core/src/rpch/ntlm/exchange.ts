// Both sides of one NTLMv2 exchange.
import type { RandomBytes } from '../../clock.ts';
import { secretsEqual } from '../../secrets.ts';
import { u32 } from '../little-endian.ts';
import { channelBindings, fileTime, hmacMd5, ntHash, proofOf, rc4 } from './keys.ts';
import { Attribute, HAS_MIC, MIC_AT, MIC_BYTES, NtlmFlag, utf16 } from './messages.ts';
import { decodeAttributes, decodeAuthenticate, decodeChallenge, decodeNegotiate } from './messages.ts';
import { encodeAttributes, encodeAuthenticate, encodeChallenge, encodeNegotiate, malformedNtlm } from './messages.ts';
import { serverSession, type NtlmSession } from './session.ts';

const { unicode, requestTarget, ntlm, alwaysSign, extendedSecurity, version, bits128 } = NtlmFlag;
const CLIENT_FLAGS = unicode | requestTarget | ntlm | alwaysSign | extendedSecurity | version | bits128;
const ECHOED_FLAGS = CLIENT_FLAGS | NtlmFlag.sign | NtlmFlag.seal | NtlmFlag.keyExchange;
const SERVER_FLAGS = unicode | ntlm | NtlmFlag.targetInfo | NtlmFlag.targetIsServer;
const SERVER_NAME = 'WAYLEAVE';
const PROOF_BYTES = 16;
const SESSION_KEY_BYTES = 16;
const BLOB_HEADER_BYTES = 28;
const MAX_TARGET_INFO_BYTES = 8192;

export interface NtlmContext {
  random: RandomBytes;
  /** Milliseconds since 1970. */
  now: number;
  /** The TLS server's certificate, in DER. */
  certificate?: Buffer | undefined;
}

export const ntlmNegotiate = (): Buffer => encodeNegotiate(CLIENT_FLAGS);

/** The client's answer, with a MIC and, over TLS, a channel binding. `user` may be `DOMAIN\name`. */
export function ntlmAuthenticate(
  challenge: Buffer,
  credentials: { user: string; password: string },
  { random, now, certificate }: NtlmContext,
): Buffer {
  const { flags, nonce, targetInfo } = decodeChallenge(challenge);
  if (targetInfo.length > MAX_TARGET_INFO_BYTES) throw malformedNtlm();
  const [, domain = '', user = ''] = /^(?:([^\\]*)\\)?(.*)$/s.exec(credentials.user) ?? [];
  const attributes = decodeAttributes(targetInfo).set(Attribute.flags, u32(HAS_MIC));
  if (certificate) attributes.set(Attribute.channelBindings, channelBindings(certificate)[0]);
  const time = attributes.get(Attribute.timestamp) ?? fileTime(now);
  const blob = Buffer.concat([u32(0x0101, 0), time, random(8), u32(0), encodeAttributes(attributes), u32(0)]);
  const { proof, sessionKey } = proofOf({ hash: ntHash(credentials.password), user, domain }, nonce, blob);
  const ntResponse = Buffer.concat([proof, blob]);
  const encryptedKey = Buffer.alloc(0);
  const message = encodeAuthenticate({ flags: flags & CLIENT_FLAGS, domain, user, ntResponse, encryptedKey });
  hmacMd5(sessionKey, ntlmNegotiate(), challenge, message).copy(message, MIC_AT);
  return message;
}

/** Who a client says it is. Nothing is known until `provenBy` says so. */
export interface NtlmClaim {
  user: string;
  domain: string;
  provenBy(hash: Buffer): boolean;
}

/** The server's side. One challenge serves one answer, on one connection. */
export class NtlmChallenge {
  readonly message: Buffer;
  readonly #negotiate: Buffer;
  readonly #nonce: Buffer;
  readonly #certificate: Buffer | undefined;
  #proven: { key: Buffer; flags: number } | undefined;

  constructor(negotiate: Buffer, { random, now, certificate }: NtlmContext) {
    const flags = (decodeNegotiate(negotiate).flags & ECHOED_FLAGS) | SERVER_FLAGS;
    const names = [Attribute.domain, Attribute.computer, Attribute.dnsDomain, Attribute.dnsComputer];
    // A timestamp is what makes a client add a MIC.
    const targetInfo = encodeAttributes([
      ...names.map((id) => [id, utf16(SERVER_NAME)] as const),
      [Attribute.timestamp, fileTime(now)],
    ]);
    this.#negotiate = negotiate;
    this.#nonce = random(8);
    this.#certificate = certificate;
    this.message = encodeChallenge({ flags, nonce: this.#nonce, targetInfo }, SERVER_NAME);
  }

  claimOf(authenticate: Buffer): NtlmClaim {
    const { flags, user, domain, ntResponse, encryptedKey } = decodeAuthenticate(authenticate);
    const blob = ntResponse.subarray(PROOF_BYTES);
    const provenBy = (hash: Buffer): boolean => {
      // Anything shorter is NTLMv1, or anonymous.
      if (blob.length < BLOB_HEADER_BYTES) return false;
      const { proof, sessionKey } = proofOf({ hash, user, domain }, this.#nonce, blob);
      if (!secretsEqual(proof, ntResponse.subarray(0, PROOF_BYTES))) return false;
      const attributes = decodeAttributes(blob.subarray(BLOB_HEADER_BYTES));
      const exchanged = flags & NtlmFlag.keyExchange && encryptedKey.length > 0;
      // RC4 keeps the length, so whoever shortened the key could guess it, and forge the MIC.
      if (exchanged && encryptedKey.length !== SESSION_KEY_BYTES) return false;
      const hasMic = (attributes.get(Attribute.flags)?.[0] ?? 0) & HAS_MIC;
      const key = exchanged ? rc4(sessionKey, encryptedKey) : sessionKey;
      if (hasMic && !this.#micHolds(authenticate, key)) return false;
      if (!this.#bindingHolds(attributes.get(Attribute.channelBindings))) return false;
      this.#proven = { key, flags };
      return true;
    };
    return { user, domain, provenBy };
  }

  /** True if the answer names our certificate, so that it was not relayed from elsewhere. `provenBy` vouches for that. */
  isBound(authenticate: Buffer): boolean {
    const blob = decodeAuthenticate(authenticate).ntResponse.subarray(PROOF_BYTES);
    if (blob.length < BLOB_HEADER_BYTES || !this.#certificate) return false;
    const binding = decodeAttributes(blob.subarray(BLOB_HEADER_BYTES)).get(Attribute.channelBindings);
    return !!binding?.some(Boolean) && this.#bindingHolds(binding);
  }

  /**
   * The keys for what follows, once a claim has been proven.
   * @internal
   */
  startSession(): NtlmSession | undefined {
    return this.#proven && serverSession(this.#proven.key, this.#proven.flags);
  }

  #micHolds(authenticate: Buffer, key: Buffer): boolean {
    const end = MIC_AT + MIC_BYTES;
    const blanked = [authenticate.subarray(0, MIC_AT), Buffer.alloc(MIC_BYTES), authenticate.subarray(end)];
    return secretsEqual(hmacMd5(key, this.#negotiate, this.message, ...blanked), authenticate.subarray(MIC_AT, end));
  }

  /** Zeros mean that the client has none. Where TLS ends in front of us there is nothing to compare it with. */
  #bindingHolds(binding: Buffer | undefined): boolean {
    if (!binding?.some(Boolean) || !this.#certificate) return true;
    return channelBindings(this.#certificate).some((ours) => ours.equals(binding));
  }
}
